// Cone and Cylinder, which differ in their radii, in where they stand and in the order of their outputs.
#include "core/kernels/primitives.h"
#include "core/nodes/node.h"

enum { SETTING_FILL };
static const nm_setting settings[] = {
    [SETTING_FILL] = {"fill_type", NM_MENU, NM_OPTIONS(NM_FILL_TYPE_NAMES), {.i = NM_FILL_NGON}},
};

enum { IN_VERTICES, IN_SIDE_SEGMENTS, IN_FILL_SEGMENTS, IN_FIRST_SIZE };
#define COUNT_INPUTS                                                                                                   \
    [IN_VERTICES] = {"Vertices", NM_INT, {.i = 32}}, [IN_SIDE_SEGMENTS] = {"Side Segments", NM_INT, {.i = 1}},         \
    [IN_FILL_SEGMENTS] = {"Fill Segments", NM_INT, {.i = 1}, .when = "fill_type!=NONE"}

enum { CONE_TOP_RADIUS = IN_FIRST_SIZE, CONE_BOTTOM_RADIUS, CONE_DEPTH };
static const nm_socket cone_inputs[] = {
    COUNT_INPUTS,
    [CONE_TOP_RADIUS] = {"Radius Top", NM_FLOAT},
    [CONE_BOTTOM_RADIUS] = {"Radius Bottom", NM_FLOAT, {.f = 1}},
    [CONE_DEPTH] = {"Depth", NM_FLOAT, {.f = 2}},
};
enum { CYLINDER_RADIUS = IN_FIRST_SIZE, CYLINDER_DEPTH };
static const nm_socket cylinder_inputs[] = {
    COUNT_INPUTS,
    [CYLINDER_RADIUS] = {"Radius", NM_FLOAT, {.f = 1}},
    [CYLINDER_DEPTH] = {"Depth", NM_FLOAT, {.f = 2}},
};

enum { OUT_MESH, OUT_TOP, CONE_BOTTOM = 2, CONE_SIDE = 3, CYLINDER_SIDE = 2, CYLINDER_BOTTOM = 3, OUT_UV };
static const nm_socket cone_outputs[] = {
    [OUT_MESH] = {"Mesh", NM_GEOMETRY}, [OUT_TOP] = {"Top", NM_BOOL},     [CONE_BOTTOM] = {"Bottom", NM_BOOL},
    [CONE_SIDE] = {"Side", NM_BOOL},    [OUT_UV] = {"UV Map", NM_VECTOR},
};
static const nm_socket cylinder_outputs[] = {
    [OUT_MESH] = {"Mesh", NM_GEOMETRY},      [OUT_TOP] = {"Top", NM_BOOL},     [CYLINDER_SIDE] = {"Side", NM_BOOL},
    [CYLINDER_BOTTOM] = {"Bottom", NM_BOOL}, [OUT_UV] = {"UV Map", NM_VECTOR},
};

// `cone` has its radii and heights.
static bool run_shape(nm_call *call, nm_cone cone, int side_output, int bottom_output) {
    cone.fill = nm_setting_int(call, SETTING_FILL);
    cone.verts = nm_in_int(call, IN_VERTICES);
    cone.side_segments = nm_in_int(call, IN_SIDE_SEGMENTS);
    cone.fill_segments = cone.fill == NM_FILL_NONE ? 1 : nm_in_int(call, IN_FILL_SEGMENTS);
    if (cone.verts < 3)
        return nm_warn(call, NM_SEVERITY_INFO, "Vertices must be at least 3");
    if (cone.side_segments < 1)
        return nm_warn(call, NM_SEVERITY_INFO, "Side Segments must be at least 1");
    if (cone.fill_segments < 1)
        return nm_warn(call, NM_SEVERITY_INFO, "Fill Segments must be at least 1");
    cone.top_selection = nm_out_attribute(call, OUT_TOP);
    cone.side_selection = nm_out_attribute(call, side_output);
    cone.bottom_selection = nm_out_attribute(call, bottom_output);
    cone.uv = nm_out_attribute(call, OUT_UV);
    return nm_out_component(call, OUT_MESH, nm_mesh_cone(call->ctx, &cone));
}

static bool run_cone(nm_call *call) {
    float depth = nm_in_float(call, CONE_DEPTH);
    nm_cone cone = {.top_radius = nm_in_float(call, CONE_TOP_RADIUS),
                    .bottom_radius = nm_in_float(call, CONE_BOTTOM_RADIUS),
                    .depth = depth,
                    .middle = depth / 2};
    return run_shape(call, cone, CONE_SIDE, CONE_BOTTOM);
}

static bool run_cylinder(nm_call *call) {
    float radius = nm_in_float(call, CYLINDER_RADIUS);
    nm_cone cone = {.top_radius = radius, .bottom_radius = radius, .depth = nm_in_float(call, CYLINDER_DEPTH)};
    return run_shape(call, cone, CYLINDER_SIDE, CYLINDER_BOTTOM);
}

NM_NODE(GeometryNodeMeshCone, .label = "Cone", .description = "Makes a cone, whole or cut off, standing on the origin.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(cone_inputs), .outputs = NM_LIST(cone_outputs),
        .run = run_cone);
NM_NODE(GeometryNodeMeshCylinder, .label = "Cylinder", .description = "Makes a cylinder centred on the origin.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(cylinder_inputs), .outputs = NM_LIST(cylinder_outputs),
        .run = run_cylinder);
