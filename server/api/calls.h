// Evaluations that a front end hands to its cluster.
#pragma once

#include "server/api/deferred.h"

// In place of nm_deferred_start, for a request in the order or, if there is a query, for the exchange's URL.
void nm_call_out(nm_deferred *deferred);
