#include "core/nodes/node.h"

enum { IN_GEOMETRY, IN_NAME };
static const nm_socket inputs[] = {[IN_GEOMETRY] = {"Geometry", NM_GEOMETRY}, [IN_NAME] = {"Name", NM_STRING}};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool run(nm_call *call) {
    nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry);
    nm_release(geometry->name);
    geometry->name = *nm_in_string(call, IN_NAME) ? nm_retain(nm_in_block(call, IN_NAME)) : NULL;
    return nm_out_geometry(call, 0, geometry);
}

NM_NODE(GeometryNodeSetGeometryName, .label = "Set Geometry Name", .description = "Names a geometry.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
