// Makes kept anonymous attributes readable again.
//
// An attribute dies with its last field, and other runs may hold the same geometry at this moment, so its name is never
// brought back to life. The run gets new names, on copies that share every array.
#pragma once

#include "core/eval/coverage.h"

// Renames the attributes whose fields are needed, in all of the trace's values.
NM_CHECKED bool nm_revive_attributes(nm_ctx *ctx, nm_trace *trace, const nm_need *needs);
