// A run's profile as JSON.
#pragma once

#include "core/eval/profile.h"

// That of a job that never ran.
extern const char nm_empty_profile[];

// A counted string. `run` is the context of the run, which may have failed and is not touched. NULL when the machine is
// out of memory.
char *nm_write_profile(const nm_ctx *run, nm_profile *profile, double seconds);
