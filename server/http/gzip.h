#pragma once

#include "server/http/exchange.h"

// Replaces the reply's content by its gzip, unless that saves little. For all but a small one the exchange is
// suspended meanwhile.
void nm_gzip_reply(nm_exchange *exchange);
