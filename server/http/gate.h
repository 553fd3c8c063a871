#pragma once

#include "server/http/exchange.h"

// All that is checked before a body is read: the site, the route, the token, its rate and its role. It sets the
// exchange's route and caller, or replies.
void nm_admit(nm_exchange *exchange, const char *method, const char *path);
