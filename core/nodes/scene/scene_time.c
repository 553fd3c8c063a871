#include "core/nodes/node.h"

enum { OUT_SECONDS, OUT_FRAME };
static const nm_socket outputs[] = {[OUT_SECONDS] = {"Seconds", NM_FLOAT}, [OUT_FRAME] = {"Frame", NM_FLOAT}};

static bool run(nm_call *call) {
    nm_out(call, OUT_SECONDS, NM_VALUE(NM_FLOAT, f, call->scene->frame / call->scene->fps));
    return nm_out(call, OUT_FRAME, NM_VALUE(NM_FLOAT, f, call->scene->frame));
}

NM_NODE(GeometryNodeInputSceneTime, .label = "Scene Time", .description = "Gives the request's frame, and its time.",
        .outputs = NM_LIST(outputs), .run = run, .reads_time = true);
