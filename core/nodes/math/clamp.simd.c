#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { MINMAX, RANGE };
static const nm_setting settings[] = {{"clamp_type", NM_MENU, NM_OPTIONS([MINMAX] = "MINMAX", [RANGE] = "RANGE")}};

enum { IN_VALUE, IN_MIN, IN_MAX };
static const nm_socket inputs[] = {
    [IN_VALUE] = {"Value", NM_FLOAT, {.f = 1}},
    [IN_MIN] = {"Min", NM_FLOAT},
    [IN_MAX] = {"Max", NM_FLOAT, {.f = 1}},
};
static const nm_socket outputs[] = {{"Result", NM_FLOAT}};

static void clamp(const nm_batch *batch) {
    bool any_order = batch->settings[0].as.i == RANGE;
    NM_EACH_VECTOR (i, batch) {
        nm_vf first = nm_load_vf(batch, IN_MIN, i), second = nm_load_vf(batch, IN_MAX, i);
        nm_vf low = any_order ? nm_vf_min(second, first) : first, high = any_order ? nm_vf_max(first, second) : second;
        nm_store_vf(batch, 0, i, nm_vf_min(nm_vf_max(nm_load_vf(batch, IN_VALUE, i), low), high));
    }
}

NM_NODE(ShaderNodeClamp, .label = "Clamp", .description = "Keeps a value between two bounds.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = clamp);
