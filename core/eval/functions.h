// Groups compiled as functions. A graph keeps each one for all requests, so that passing a function compiles it at most
// once, and never the graph that it is passed to.
#pragma once

#include "core/eval/compiled.h"

// Borrowed from the group's graph. Compiles the groups that it binds in turn, so that what is wrong with them shows
// now.
NM_CHECKED const nm_compiled *nm_function_plan(nm_ctx *ctx, const nm_group *group);
// The same for every function that a graph's plan and literals make.
NM_CHECKED bool nm_compile_functions(nm_ctx *ctx, const nm_plan *plan);
