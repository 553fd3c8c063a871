// Which web pages may call: CORS, and the checks that keep other sites from using a server that has no tokens.
#pragma once

#include "server/http/exchange.h"

// Says on standard error what is wrong with an origin or a host in the options.
NM_CHECKED bool nm_check_site_options(const nm_http_options *options);

// Replies with a problem unless the request's Host and Origin are allowed. An allowed origin gets the CORS headers.
NM_CHECKED bool nm_admit_site(nm_exchange *exchange);
// A `src`, a link or a frame sends no Origin. Replies with a problem if one on another site made this request.
void nm_admit_embedding(nm_exchange *exchange);

bool nm_is_preflight(const nm_exchange *exchange, const char *method);
void nm_reply_preflight(nm_exchange *exchange, const char *allowed_methods);
