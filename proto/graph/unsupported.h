// Finds all of a graph's nodes that would be refused, where the compiler stops at the first.
#pragma once

#include "core/graph/graph.h"

#include <jansson.h>

typedef struct nm_unsupported {
    const nm_error *problem; // borrowed from the graph
    bool is_linked;          // towards an output; a switch may still never take it
} nm_unsupported;

// Those that are not muted, by group and node. `document` is what the graph was read from.
NM_CHECKED nm_unsupported *nm_find_unsupported(nm_ctx *ctx, int *count, const nm_graph *graph, const json_t *document);
