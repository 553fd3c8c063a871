#include "core/nodes/node.h"

static const nm_socket outputs[] = {{"Self Object", NM_OBJECT}};

static bool run(nm_call *call) {
    return nm_out(call, 0, NM_VALUE(NM_OBJECT, block, nm_retain(call->scene->self)));
}

NM_NODE(GeometryNodeSelfObject, .label = "Self Object", .description = "Gives the object that the graph runs on.",
        .outputs = NM_LIST(outputs), .run = run);
