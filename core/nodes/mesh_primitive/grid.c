#include "core/kernels/primitives.h"
#include "core/nodes/node.h"

enum { IN_SIZE_X, IN_SIZE_Y, IN_VERTICES_X, IN_VERTICES_Y };
static const nm_socket inputs[] = {
    [IN_SIZE_X] = {"Size X", NM_FLOAT, {.f = 1}},
    [IN_SIZE_Y] = {"Size Y", NM_FLOAT, {.f = 1}},
    [IN_VERTICES_X] = {"Vertices X", NM_INT, {.i = 3}},
    [IN_VERTICES_Y] = {"Vertices Y", NM_INT, {.i = 3}},
};
enum { OUT_MESH, OUT_UV };
static const nm_socket outputs[] = {[OUT_MESH] = {"Mesh", NM_GEOMETRY}, [OUT_UV] = {"UV Map", NM_VECTOR}};

static bool run(nm_call *call) {
    nm_int2 verts = {nm_in_int(call, IN_VERTICES_X), nm_in_int(call, IN_VERTICES_Y)};
    nm_float2 size = {nm_in_float(call, IN_SIZE_X), nm_in_float(call, IN_SIZE_Y)};
    if (verts.x < 1 || verts.y < 1)
        return true;
    return nm_out_component(call, OUT_MESH, nm_mesh_grid(call->ctx, verts, size, nm_out_attribute(call, OUT_UV)));
}

NM_NODE(GeometryNodeMeshGrid, .label = "Grid", .description = "Makes a flat grid of quads in the XY plane.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
