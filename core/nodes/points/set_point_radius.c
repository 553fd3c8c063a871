#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_POINTS, IN_SELECTION, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_POINTS] = {"Points", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 0.05f}, .field = true},
};
static const nm_socket outputs[] = {{"Points", NM_GEOMETRY}};

static bool run(nm_call *call) {
    nm_store store = {"radius", .domain = NM_POINT, .selection = nm_in(call, IN_SELECTION),
                      .value = nm_in(call, IN_RADIUS)};
    return nm_store_on_parts(call, NM_POINTS_PART, &store);
}

NM_NODE(GeometryNodeSetPointRadius, .label = "Set Point Radius",
        .description = "Sets the size of a point cloud's points.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
