// Where a request's body ends (RFC 9112, 6.3). libmicrohttpd goes by the first header that says, and a proxy before it
// may go by another, so that a part of one caller's body would be read as the next caller's request.
#pragma once

#include "server/http/exchange.h"

// Replies with a problem unless there is at most one such header, and it is one that the library understands.
NM_CHECKED bool nm_admit_framing(nm_exchange *exchange);
