#include "core/kernels/primitives.h"
#include "core/nodes/node.h"

enum { IN_RADIUS, IN_SUBDIVISIONS };
static const nm_socket inputs[] = {
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 1}},
    [IN_SUBDIVISIONS] = {"Subdivisions", NM_INT, {.i = 1}},
};
enum { OUT_MESH, OUT_UV };
static const nm_socket outputs[] = {[OUT_MESH] = {"Mesh", NM_GEOMETRY}, [OUT_UV] = {"UV Map", NM_VECTOR}};

static bool run(nm_call *call) {
    int level = NM_CLAMP(nm_in_int(call, IN_SUBDIVISIONS), 1, NM_MAX_ICO_LEVEL);
    const nm_name *uv = nm_out_attribute(call, OUT_UV);
    return nm_out_component(call, OUT_MESH, nm_mesh_ico_sphere(call->ctx, level, nm_in_float(call, IN_RADIUS), uv));
}

NM_NODE(GeometryNodeMeshIcoSphere, .label = "Ico Sphere", .description = "Makes a sphere of nearly equal triangles.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
