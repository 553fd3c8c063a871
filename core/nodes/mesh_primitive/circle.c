#include "core/kernels/primitives.h"
#include "core/nodes/node.h"

enum { SETTING_FILL };
static const nm_setting settings[] = {[SETTING_FILL] = {"fill_type", NM_MENU, NM_OPTIONS(NM_FILL_TYPE_NAMES)}};
enum { IN_VERTICES, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_VERTICES] = {"Vertices", NM_INT, {.i = 32}},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 1}},
};
static const nm_socket outputs[] = {{"Mesh", NM_GEOMETRY}};

static bool run(nm_call *call) {
    int verts = nm_in_int(call, IN_VERTICES);
    if (verts < 3)
        return nm_warn(call, NM_SEVERITY_INFO, "Vertices must be at least 3");
    nm_fill_type fill = nm_setting_int(call, SETTING_FILL);
    return nm_out_component(call, 0, nm_mesh_circle(call->ctx, verts, nm_in_float(call, IN_RADIUS), fill));
}

NM_NODE(GeometryNodeMeshCircle, .label = "Mesh Circle", .description = "Makes a ring of edges, filled or not.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
