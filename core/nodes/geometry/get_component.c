#include "core/nodes/node.h"

enum { IN_GEOMETRY, IN_TYPE, IN_REMOVE };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_TYPE] = {"Type", NM_MENU,
                 .options = NM_OPTIONS([NM_MESH] = "Mesh", [NM_POINTS] = "Point Cloud", [NM_CURVES] = "Curve",
                                       [NM_INSTANCES] = "Instances", [NM_KIND_COUNT] = "Grease Pencil", "Volume")},
    [IN_REMOVE] = {"Remove", NM_BOOL, {.i = true}},
};
enum { OUT_GEOMETRY, OUT_COMPONENT, OUT_EXISTS };
static const nm_socket outputs[] = {
    [OUT_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [OUT_COMPONENT] = {"Component", NM_GEOMETRY},
    [OUT_EXISTS] = {"Exists", NM_BOOL, .single = true},
};

static bool run(nm_call *call) {
    int kind = nm_in_menu(call, IN_TYPE);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_AUTO nm_geometry *alone = nm_geometry_new(call->ctx);
    NM_TRY(geometry && alone);
    alone->name = nm_retain(geometry->name);
    alone->bundle = nm_retain(geometry->bundle);
    bool exists = kind >= 0 && kind < NM_KIND_COUNT && geometry->parts[kind];
    if (exists)
        nm_part_set(alone, kind, nm_retain(geometry->parts[kind]));
    if (exists && nm_in_bool(call, IN_REMOVE))
        nm_part_set(geometry, kind, NULL);
    nm_out(call, OUT_EXISTS, NM_VALUE(NM_BOOL, i, exists));
    return nm_out_geometry(call, OUT_COMPONENT, NM_TAKE(alone)) &&
           nm_out_geometry(call, OUT_GEOMETRY, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeGetGeometryComponent, .label = "Get Geometry Component",
        .description = "Gives one component of a geometry, and the rest.",
        .difference = "The exporter leaves out a mesh that has no vertices, so for such an object Exists is false.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
