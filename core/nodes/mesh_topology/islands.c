// The nodes that divide a mesh into connected parts.
#include "core/kernels/islands.h"

#include "core/nodes/mesh_fields.h"

enum { OUT_ISLAND_INDEX, OUT_ISLAND_COUNT };
static const nm_socket island_outputs[] = {
    [OUT_ISLAND_INDEX] = {"Island Index", NM_INT},
    [OUT_ISLAND_COUNT] = {"Island Count", NM_INT},
};

static int32_t *find_islands(nm_ctx *ctx, int *count, const nm_mesh *mesh) {
    return nm_vert_islands(ctx, count, mesh, NM_EDGE, &(nm_mask){NULL, mesh->size[NM_EDGE]});
}

static const void *read_islands(nm_ctx *ctx, const nm_mesh_query *query) {
    return find_islands(ctx, &(int){0}, query->mesh);
}

static bool read_island_count(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    if (scope->component->kind != NM_MESH)
        return true;
    int count = 0;
    NM_AUTO int32_t *islands = find_islands(ctx, &count, scope->component);
    return islands && nm_column_single(ctx, out, source->type, &count);
}

static bool run_islands(nm_call *call) {
    NM_TRY(nm_output_mesh_fields(call, NM_POINT, read_islands));
    nm_value_release(&call->outputs[OUT_ISLAND_COUNT]);
    return nm_field_from_source(call->ctx, &call->outputs[OUT_ISLAND_COUNT], &(nm_source){read_island_count, NM_INT});
}

NM_NODE(GeometryNodeInputMeshIsland, .label = "Mesh Island",
        .description = "Numbers the parts of a mesh that edges connect, and counts them.",
        .outputs = NM_LIST(island_outputs), .run = run_islands, .foldable = true);

static const nm_socket region_inputs[] = {{"Boundary Edges", NM_BOOL, {.i = true}, .field = true}};
static const nm_socket region_outputs[] = {{"Face Group ID", NM_INT}};

static const void *read_regions(nm_ctx *ctx, const nm_mesh_query *query) {
    nm_scope edges = nm_scope_of(query->mesh, NM_EDGE);
    NM_AUTO_COLUMN boundaries = {0};
    NM_TRY(nm_evaluate_column(ctx, &boundaries, &edges, query->inputs));
    return nm_face_regions(ctx, query->mesh, boundaries);
}

static bool run_regions(nm_call *call) {
    return nm_output_mesh_fields(call, NM_FACE, read_regions);
}

NM_NODE(GeometryNodeEdgesToFaceGroups, .label = "Edges to Face Groups",
        .description = "Numbers the regions of faces that the boundary edges enclose.",
        .inputs = NM_LIST(region_inputs), .outputs = NM_LIST(region_outputs), .run = run_regions, .foldable = true);

static const nm_socket boundary_inputs[] = {{"Face Set", NM_INT, .label = "Face Group ID", .field = true}};
static const nm_socket boundary_outputs[] = {{"Boundary Edges", NM_BOOL}};

static const void *read_boundaries(nm_ctx *ctx, const nm_mesh_query *query) {
    nm_scope faces = nm_scope_of(query->mesh, NM_FACE);
    NM_AUTO_COLUMN ids = {0};
    NM_TRY(nm_evaluate_column(ctx, &ids, &faces, query->inputs));
    return nm_region_boundaries(ctx, query->mesh, ids);
}

static bool run_boundaries(nm_call *call) {
    return nm_output_mesh_fields(call, NM_EDGE, read_boundaries);
}

NM_NODE(GeometryNodeMeshFaceSetBoundaries, .label = "Face Group Boundaries",
        .description = "Selects the edges between faces of different groups.", .inputs = NM_LIST(boundary_inputs),
        .outputs = NM_LIST(boundary_outputs), .run = run_boundaries, .foldable = true);
