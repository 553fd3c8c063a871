// Which steps a run can leave out, given the records that its trace has inherited.
#pragma once

#include "core/eval/trace.h"

typedef enum __attribute__((packed)) nm_need {
    NM_UNREACHED,
    NM_REACHED, // only by steps that are left out
    NM_NEEDED,
} nm_need;

// Fills in a flag for each step that is covered, so need not run, and the need of each slot. Drops the values that
// would not fit what the other steps make.
NM_CHECKED bool nm_find_coverage(nm_ctx *ctx, bool *covered, nm_need *needs, nm_trace *trace);
