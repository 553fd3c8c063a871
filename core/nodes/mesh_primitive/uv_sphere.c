#include "core/kernels/primitives.h"
#include "core/nodes/node.h"

enum { IN_SEGMENTS, IN_RINGS, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_SEGMENTS] = {"Segments", NM_INT, {.i = 32}},
    [IN_RINGS] = {"Rings", NM_INT, {.i = 16}},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 1}},
};
enum { OUT_MESH, OUT_UV };
static const nm_socket outputs[] = {[OUT_MESH] = {"Mesh", NM_GEOMETRY}, [OUT_UV] = {"UV Map", NM_VECTOR}};

static bool run(nm_call *call) {
    int segments = nm_in_int(call, IN_SEGMENTS), rings = nm_in_int(call, IN_RINGS);
    if (segments < 3)
        nm_warn(call, NM_SEVERITY_INFO, "Segments must be at least 3");
    if (rings < 2)
        nm_warn(call, NM_SEVERITY_INFO, "Rings must be at least 2");
    if (segments < 3 || rings < 2)
        return true;
    const nm_name *uv = nm_out_attribute(call, OUT_UV);
    float radius = nm_in_float(call, IN_RADIUS);
    return nm_out_component(call, OUT_MESH, nm_mesh_uv_sphere(call->ctx, segments, rings, radius, uv));
}

NM_NODE(GeometryNodeMeshUVSphere, .label = "UV Sphere",
        .description = "Makes a sphere of quads, with a fan of triangles at each pole.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
