// Replies. Each exchange gets one, to which headers may then be added. It goes out when the handler returns or the
// exchange is resumed; if it could not be made for want of memory, the connection is closed instead.
#pragma once

#include "proto/formats.h"
#include "server/http/exchange.h"

// Takes the response, which may be NULL. `media_type` may be NULL.
void nm_reply(nm_exchange *exchange, unsigned status, const char *media_type, struct MHD_Response *response);
void nm_reply_header(nm_exchange *exchange, const char *name, const char *format, ...) NM_PRINTF(3);

void nm_reply_empty(nm_exchange *exchange, unsigned status);
// Both take `json`.
struct MHD_Response *nm_json_response(json_t *json);
void nm_reply_json(nm_exchange *exchange, unsigned status, json_t *json);
// Both share the bytes, and send them from where they lie.
void nm_reply_blob(nm_exchange *exchange, unsigned status, const char *media_type, nm_blob blob);
void nm_reply_output(nm_exchange *exchange, const char *media_type, const nm_output *output);
