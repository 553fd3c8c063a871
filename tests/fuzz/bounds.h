// Small limits for the work that an input causes, and what counts as a finding when that work fails.
#pragma once

#include "core/base/limits.h"
#include "tests/properties/watchdog.h"

#include <err.h>
#include <stdlib.h>

#define REQUIRE(holds, ...) ((holds) ? (void)0 : (warnx("Finding: " __VA_ARGS__), abort()))

// A context for one piece of work, of which only one may be open. It is cancelled after a moment of CPU time, which a
// busy machine does not shorten, and going on for seconds after that is a finding.
nm_ctx *open_work(void);

// Without limits, for the harness's own memory and checks.
nm_ctx *harness_ctx(void);

// Returns `succeeded`. Work that did not must have said why, in UTF-8, and blamed the input rather than the program.
bool outcome(nm_ctx *ctx, bool succeeded);
bool is_utf8(const char *text);
