#include "core/fields/lanes.h"
#include "core/kernels/color.h"
#include "core/nodes/node.h"

enum { RGB, HSV, HSL };
static const nm_setting settings[] = {{"mode", NM_MENU, NM_OPTIONS("RGB", "HSV", "HSL")}};

// The identifiers are the same in every mode.
enum { RED, GREEN, BLUE, ALPHA };
static const nm_socket channels[] = {
    [RED] = {"Red", NM_FLOAT},
    [GREEN] = {"Green", NM_FLOAT},
    [BLUE] = {"Blue", NM_FLOAT},
    [ALPHA] = {"Alpha", NM_FLOAT, {.f = 1}},
};
static const nm_socket color[] = {{"Color", NM_COLOR, {.color = {1, 1, 1, 1}}}};

static void combine(const nm_batch *batch) {
    int mode = batch->settings[0].as.i;
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 parts = {nm_load_vf(batch, RED, i), nm_load_vf(batch, GREEN, i), nm_load_vf(batch, BLUE, i)};
        if (mode != RGB)
            parts = mode == HSV ? NM_FOR_ISA(nm_hsv_to_rgb)(parts) : NM_FOR_ISA(nm_hsl_to_rgb)(parts);
        nm_store_vf3(batch, 0, i, parts);
        nm_store_lane(batch, 0, ALPHA, i, nm_load_vf(batch, ALPHA, i));
    }
}

NM_NODE(FunctionNodeCombineColor, .label = "Combine Color",
        .description = "Makes a colour from its channels in a colour model.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(channels), .outputs = NM_LIST(color), .kernel = combine);

static void separate(const nm_batch *batch) {
    int mode = batch->settings[0].as.i;
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 parts = nm_load_vf3(batch, 0, i);
        if (mode != RGB)
            parts = mode == HSV ? NM_FOR_ISA(nm_rgb_to_hsv)(parts) : NM_FOR_ISA(nm_rgb_to_hsl)(parts);
        nm_store_vf(batch, RED, i, parts.x);
        nm_store_vf(batch, GREEN, i, parts.y);
        nm_store_vf(batch, BLUE, i, parts.z);
        nm_store_vf(batch, ALPHA, i, nm_load_lane(batch, 0, ALPHA, i));
    }
}

NM_NODE(FunctionNodeSeparateColor, .label = "Separate Color",
        .description = "Splits a colour into its channels in a colour model.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(color), .outputs = NM_LIST(channels), .kernel = separate);
