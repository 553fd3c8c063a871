// Shortest Edge Paths and Edge Paths to Selection.
#include "core/kernels/edge_paths.h"
#include "core/nodes/mesh_fields.h"

enum { IN_END_VERTEX, IN_EDGE_COST };
static const nm_socket shortest_inputs[] = {
    [IN_END_VERTEX] = {"End Vertex", NM_BOOL, .field = true},
    [IN_EDGE_COST] = {"Edge Cost", NM_FLOAT, {.f = 1}, .field = true},
};

enum { OUT_NEXT_VERTEX, OUT_TOTAL_COST };
static const nm_socket shortest_outputs[] = {
    [OUT_NEXT_VERTEX] = {"Next Vertex Index", NM_INT},
    [OUT_TOTAL_COST] = {"Total Cost", NM_FLOAT},
};

static const void *read_shortest(nm_ctx *ctx, const nm_mesh_query *query) {
    nm_scope edges = nm_scope_of(query->mesh, NM_EDGE);
    NM_AUTO_MASK ends = {0};
    NM_AUTO_COLUMN costs = {0};
    NM_TRY(nm_evaluate_selection(ctx, &ends, &query->scope, &query->inputs[IN_END_VERTEX]) &&
           nm_evaluate_column(ctx, &costs, &edges, &query->inputs[IN_EDGE_COST]));
    NM_AUTO int32_t *next = NM_NEW(ctx, int32_t, query->scope.size);
    NM_AUTO float *totals = NM_NEW(ctx, float, query->scope.size);
    NM_TRY(next && totals && nm_shortest_paths(ctx, next, totals, query->mesh, &ends, costs));
    return nm_retain(query->output == OUT_NEXT_VERTEX ? (void *)next : totals);
}

static bool run_shortest(nm_call *call) {
    return nm_output_mesh_fields(call, NM_POINT, read_shortest);
}

NM_NODE(GeometryNodeInputShortestEdgePaths, .label = "Shortest Edge Paths",
        .description = "The next vertex, and the total cost, on the cheapest way along edges to an end vertex.",
        .inputs = NM_LIST(shortest_inputs), .outputs = NM_LIST(shortest_outputs), .run = run_shortest,
        .foldable = true);

enum { IN_START_VERTICES, IN_NEXT_VERTEX };
static const nm_socket selection_inputs[] = {
    [IN_START_VERTICES] = {"Start Vertices", NM_BOOL, {.i = true}, .field = true},
    [IN_NEXT_VERTEX] = {"Next Vertex Index", NM_INT, {.i = -1}, .field = true},
};
static const nm_socket selection_outputs[] = {{"Selection", NM_BOOL}};

static const void *read_selection(nm_ctx *ctx, const nm_mesh_query *query) {
    nm_scope verts = nm_scope_of(query->mesh, NM_POINT);
    NM_AUTO_MASK starts = {0};
    NM_AUTO_COLUMN next = {0};
    NM_TRY(nm_evaluate_selection(ctx, &starts, &verts, &query->inputs[IN_START_VERTICES]) &&
           nm_evaluate_column(ctx, &next, &verts, &query->inputs[IN_NEXT_VERTEX]));
    return nm_edges_on_paths(ctx, query->mesh, &starts, next);
}

static bool run_selection(nm_call *call) {
    return nm_output_mesh_fields(call, NM_EDGE, read_selection);
}

NM_NODE(GeometryNodeEdgePathsToSelection, .label = "Edge Paths to Selection",
        .description = "Selects the edges along the paths that lead from the start vertices.",
        .inputs = NM_LIST(selection_inputs), .outputs = NM_LIST(selection_outputs), .run = run_selection,
        .foldable = true);
