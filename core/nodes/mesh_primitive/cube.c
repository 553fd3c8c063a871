#include "core/base/transform.h"
#include "core/kernels/primitives.h"
#include "core/nodes/node.h"

enum { IN_SIZE, IN_VERTICES_X, IN_VERTICES_Y, IN_VERTICES_Z };
static const nm_socket inputs[] = {
    [IN_SIZE] = {"Size", NM_VECTOR, {.vector = {1, 1, 1}}},
    [IN_VERTICES_X] = {"Vertices X", NM_INT, {.i = 2}},
    [IN_VERTICES_Y] = {"Vertices Y", NM_INT, {.i = 2}},
    [IN_VERTICES_Z] = {"Vertices Z", NM_INT, {.i = 2}},
};
enum { OUT_MESH, OUT_UV };
static const nm_socket outputs[] = {[OUT_MESH] = {"Mesh", NM_GEOMETRY}, [OUT_UV] = {"UV Map", NM_VECTOR}};

// At most one axis has more than one vertex.
static nm_mesh *make_line(nm_ctx *ctx, nm_int3 verts, nm_float3 size) {
    int count = verts.x * verts.y * verts.z;
    nm_float3 extent = {verts.x > 1 ? size.x : 0, verts.y > 1 ? size.y : 0, verts.z > 1 ? size.z : 0};
    return nm_mesh_line(ctx, count, nm_scale(extent, -0.5f), nm_divide(extent, (float)NM_MAX(count - 1, 1)));
}

// Takes the grid.
static nm_mesh *stand_up(nm_ctx *ctx, nm_mesh *flat, nm_float3 euler) {
    NM_AUTO nm_mesh *grid = flat;
    NM_TRY(grid);
    nm_mat3 rotation = nm_quat_to_mat3(nm_quat_from_euler(euler));
    nm_float3 *positions = nm_positions_edit(ctx, grid);
    for (int i = 0; i < grid->size[NM_POINT]; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        positions[i] = nm_mat3_apply(&rotation, positions[i]);
    }
    return NM_TAKE(grid);
}

static nm_mesh *make_mesh(nm_ctx *ctx, nm_int3 verts, nm_float3 size, const nm_name *uv) {
    const float quarter_turn = (float)(NM_PI / 2);
    if ((verts.x > 1) + (verts.y > 1) + (verts.z > 1) < 2)
        return make_line(ctx, verts, size);
    if (verts.x == 1) {
        nm_mesh *grid = nm_mesh_grid(ctx, (nm_int2){verts.z, verts.y}, (nm_float2){size.z, size.y}, uv);
        return stand_up(ctx, grid, (nm_float3){0, quarter_turn, 0});
    }
    if (verts.y == 1) {
        nm_mesh *grid = nm_mesh_grid(ctx, (nm_int2){verts.x, verts.z}, (nm_float2){size.x, size.z}, uv);
        return stand_up(ctx, grid, (nm_float3){quarter_turn, 0, 0});
    }
    if (verts.z == 1)
        return nm_mesh_grid(ctx, (nm_int2){verts.x, verts.y}, (nm_float2){size.x, size.y}, uv);
    return nm_mesh_cuboid(ctx, verts, size, uv);
}

static bool run(nm_call *call) {
    nm_int3 verts = {nm_in_int(call, IN_VERTICES_X), nm_in_int(call, IN_VERTICES_Y), nm_in_int(call, IN_VERTICES_Z)};
    if (verts.x < 1 || verts.y < 1 || verts.z < 1)
        return nm_warn(call, NM_SEVERITY_INFO, "Vertices must be at least 1");
    const nm_name *uv = nm_out_attribute(call, OUT_UV);
    return nm_out_component(call, OUT_MESH, make_mesh(call->ctx, verts, nm_in_vector(call, IN_SIZE), uv));
}

NM_NODE(GeometryNodeMeshCube, .label = "Cube",
        .description = "Makes a box, or a grid or a line where an axis has a single vertex.",
        .difference = "With 1,000 faces or more, Blender's edge order seems to depend on its thread count; ours is the "
                      "one it has on two cores.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
