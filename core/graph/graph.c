#include "core/graph/graph.h"

static void destroy(void *block) {
    nm_graph *graph = block;
    for (int i = 0; graph->groups && i < graph->group_count; i++)
        nm_release(graph->groups[i].function);
    nm_release(graph->arena);
}

nm_graph *nm_graph_new(nm_ctx *ctx) {
    NM_AUTO nm_graph *graph = nm_alloc_object(ctx, sizeof *graph, destroy);
    NM_TRY(graph);
    graph->arena = nm_arena_new(ctx);
    NM_TRY(graph->arena);
    return NM_TAKE(graph);
}
