// What a frontend needs to offer a choice of functions. As in describe.h, these return new references.
#pragma once

#include "proto/describe.h"

json_t *nm_describe_contract(const nm_group *contract);
// Adds `functions` to each closure input of a described interface, and `contracts` for the graph's templates.
void nm_describe_functions(nm_ctx *ctx, json_t *interface, const nm_graph *graph);
