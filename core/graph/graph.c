#include "core/graph/graph.h"

static void destroy(void *block) {
    nm_release(((nm_graph *)block)->arena);
}

nm_graph *nm_graph_new(nm_ctx *ctx) {
    NM_AUTO nm_graph *graph = nm_alloc_object(ctx, sizeof *graph, destroy);
    NM_TRY(graph);
    graph->arena = nm_arena_new(ctx);
    NM_TRY(graph->arena);
    return NM_TAKE(graph);
}
