#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_GEOMETRY, IN_SELECTION, IN_MATERIAL_INDEX };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_MATERIAL_INDEX] = {"Material Index", NM_INT, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool run(nm_call *call) {
    nm_store store = {"material_index", .domain = NM_FACE, .selection = nm_in(call, IN_SELECTION),
                      .value = nm_in(call, IN_MATERIAL_INDEX)};
    return nm_store_on_parts(call, NM_MESH_PART, &store);
}

NM_NODE(GeometryNodeSetMaterialIndex, .label = "Set Material Index", .description = "Sets the material slot of faces.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
