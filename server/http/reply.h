// Replies. Each exchange gets one, with any headers that are added before or after. It goes out when the handler
// returns or the exchange is resumed; if it could not be made for want of memory, the connection is closed instead.
#pragma once

#include "server/http/exchange.h"

// For a stream. Takes the response, which may be NULL. Every media type here must outlive the exchange.
void nm_reply(nm_exchange *exchange, unsigned status, const char *media_type, struct MHD_Response *response);
void nm_reply_header(nm_exchange *exchange, const char *name, const char *format, ...) NM_PRINTF(3);

void nm_reply_empty(nm_exchange *exchange, unsigned status);

// These are compressed if the client accepts that. The first takes `json`; the others share the bytes, and send them
// from where they lie.
void nm_reply_json(nm_exchange *exchange, unsigned status, json_t *json);
void nm_reply_blob(nm_exchange *exchange, unsigned status, const char *media_type, nm_blob blob);
void nm_reply_static(nm_exchange *exchange, const char *media_type, const void *bytes, size_t size);
void nm_reply_output(nm_exchange *exchange, const char *media_type, const nm_output *output);

// Gives a successful reply an ETag, and with it conditional requests and ranges. `tag` must change whenever the bytes
// do. If the client has those already, it replies 304 and returns false; otherwise the caller goes on to reply.
NM_CHECKED bool nm_reply_is_needed(nm_exchange *exchange, const char *tag, const char *cache_control);
