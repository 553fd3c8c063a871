#pragma once

#include "server/http/exchange.h"

// Sets the exchange's route and parameters, or replies: 404, 405, or the answer to a preflight.
NM_CHECKED bool nm_find_route(nm_exchange *exchange, const char *method, const char *path);
