// The nodes that tell what a vertex, an edge or a face touches.
#include "core/kernels/neighbors.h"

#include "core/nodes/mesh_fields.h"

enum { OUT_VERTEX_COUNT, OUT_FACE_COUNT };
static const nm_socket count_outputs[] = {
    [OUT_VERTEX_COUNT] = {"Vertex Count", NM_INT},
    [OUT_FACE_COUNT] = {"Face Count", NM_INT},
};
static const nm_socket edge_count_outputs[] = {{"Face Count", NM_INT}};

static const void *count_at_verts(nm_ctx *ctx, const nm_mesh_query *query) {
    const nm_mesh *mesh = query->mesh;
    if (query->output == OUT_FACE_COUNT)
        return nm_count_keys(ctx, mesh->corner_verts, mesh->size[NM_CORNER], query->scope.size);
    return nm_count_keys(ctx, (const int32_t *)mesh->edges, 2 * (int64_t)mesh->size[NM_EDGE], query->scope.size);
}

static bool run_vert_neighbors(nm_call *call) {
    return nm_output_confined_fields(call, NM_POINT, count_at_verts, NM_COUNT_OF(count_outputs));
}

NM_NODE(GeometryNodeInputMeshVertexNeighbors, .label = "Vertex Neighbors",
        .description = "Counts the vertices that edges join a vertex to, and the faces that it is in.",
        .outputs = NM_LIST(count_outputs), .run = run_vert_neighbors, .foldable = true);

static const void *count_at_edges(nm_ctx *ctx, const nm_mesh_query *query) {
    return nm_count_keys(ctx, query->mesh->corner_edges, query->mesh->size[NM_CORNER], query->scope.size);
}

static bool run_edge_neighbors(nm_call *call) {
    return nm_output_mesh_fields(call, NM_EDGE, count_at_edges);
}

NM_NODE(GeometryNodeInputMeshEdgeNeighbors, .label = "Edge Neighbors", .description = "Counts the faces on an edge.",
        .outputs = NM_LIST(edge_count_outputs), .run = run_edge_neighbors, .foldable = true);

static const void *count_at_faces(nm_ctx *ctx, const nm_mesh_query *query) {
    if (query->output == OUT_FACE_COUNT)
        return nm_count_face_neighbors(ctx, query->mesh);
    const int32_t *offsets = query->mesh->offsets;
    int32_t *sizes = NM_NEW(ctx, int32_t, query->scope.size);
    for (int face = 0, count = query->scope.size; sizes && face < count; face++)
        sizes[face] = offsets[face + 1] - offsets[face];
    return sizes;
}

static bool run_face_neighbors(nm_call *call) {
    return nm_output_mesh_fields(call, NM_FACE, count_at_faces);
}

NM_NODE(GeometryNodeInputMeshFaceNeighbors, .label = "Face Neighbors",
        .description = "Counts a face's vertices, and the faces that share an edge with it.",
        .outputs = NM_LIST(count_outputs), .run = run_face_neighbors, .foldable = true);

enum { OUT_INDEX_1, OUT_INDEX_2, OUT_POSITION_1, OUT_POSITION_2 };
static const nm_socket end_outputs[] = {
    [OUT_INDEX_1] = {"Vertex Index 1", NM_INT},
    [OUT_INDEX_2] = {"Vertex Index 2", NM_INT},
    [OUT_POSITION_1] = {"Position 1", NM_VECTOR},
    [OUT_POSITION_2] = {"Position 2", NM_VECTOR},
};

static const void *read_ends(nm_ctx *ctx, const nm_mesh_query *query) {
    const nm_int2 *edges = query->mesh->edges;
    bool second = query->output == OUT_INDEX_2 || query->output == OUT_POSITION_2;
    NM_AUTO int32_t *verts = NM_NEW(ctx, int32_t, query->scope.size);
    NM_TRY(verts);
    for (int edge = 0, count = query->scope.size; edge < count; edge++)
        verts[edge] = second ? edges[edge].y : edges[edge].x;
    if (query->output < OUT_POSITION_1)
        return NM_TAKE(verts);
    return nm_array_gathered(ctx, NM_VECTOR, nm_positions(query->mesh), verts, query->scope.size);
}

static bool run_edge_vertices(nm_call *call) {
    return nm_output_confined_fields(call, NM_EDGE, read_ends, OUT_POSITION_1);
}

NM_NODE(GeometryNodeInputMeshEdgeVertices, .label = "Edge Vertices",
        .description = "The indices and positions of an edge's two vertices.", .outputs = NM_LIST(end_outputs),
        .run = run_edge_vertices, .foldable = true);
