// A plan with what it takes to keep it beyond the context that compiled it.
#pragma once

#include "core/graph/plan.h"

// A counted object that never changes.
typedef struct nm_compiled {
    const nm_plan *plan;
    size_t bytes; // of the plan and its graph
    int warning_count;
    nm_warning warnings[]; // about the graph itself
} nm_compiled;

// Takes the plan, and fails if it is NULL. Its warnings are the context's.
NM_CHECKED const nm_compiled *nm_keep_plan(nm_ctx *ctx, const nm_plan *taken);

// The context must have read the graph and hold nothing else, since its budget is the measure of the plan's size.
NM_CHECKED const nm_compiled *nm_compile_to_keep(nm_ctx *ctx, const nm_graph *graph);

// Gives an evaluation the graph's warnings, so that its result does not depend on who compiled the plan.
void nm_repeat_warnings(nm_ctx *ctx, const nm_compiled *compiled);
