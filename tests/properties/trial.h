// Runs one graph, and holds its result to the properties.
#pragma once

#include "core/base/context.h"

#include <jansson.h>

typedef enum outcome { REFUSED, STOPPED, EVALUATED, OUTCOME_COUNT } outcome;

// STOPPED is by a limit. `why` has the error of anything but EVALUATED. A broken property ends the process.
outcome try_graph(nm_error *why, nm_pool *pool, const json_t *document);

_Noreturn void broken(const char *format, ...) NM_PRINTF(1);
#define REQUIRE(condition, ...) ((condition) ? (void)0 : broken(__VA_ARGS__))
