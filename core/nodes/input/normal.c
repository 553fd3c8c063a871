#include "core/nodes/node.h"

enum { LEGACY_CORNERS };
static const nm_setting settings[] = {[LEGACY_CORNERS] = {"legacy_corner_normals", NM_BOOL}};

enum { OUT_NORMAL, OUT_TRUE_NORMAL };
static const nm_socket outputs[] = {
    [OUT_NORMAL] = {"Normal", NM_VECTOR},
    [OUT_TRUE_NORMAL] = {"True Normal", NM_VECTOR},
};

static bool out_normals(nm_call *call, int socket, int flags) {
    nm_source source = {nm_read_normals, NM_VECTOR, .option = flags};
    return !nm_wanted(call, socket) || nm_field_from_source(call->ctx, &call->outputs[socket], &source);
}

static bool run(nm_call *call) {
    int flags = nm_setting_int(call, LEGACY_CORNERS) ? NM_NORMAL_LEGACY_CORNERS : 0;
    return out_normals(call, OUT_NORMAL, flags) && out_normals(call, OUT_TRUE_NORMAL, flags | NM_NORMAL_TRUE);
}

NM_NODE(GeometryNodeInputNormal, .label = "Normal",
        .description = "The direction that each element of a mesh or a curve faces, with and without custom normals.",
        .settings = NM_LIST(settings), .outputs = NM_LIST(outputs), .run = run);
