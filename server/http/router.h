#pragma once

#include "server/http/exchange.h"

// Sets the exchange's route and parameters, or replies 404 or 405.
void nm_find_route(nm_exchange *exchange, const char *method, const char *path);
