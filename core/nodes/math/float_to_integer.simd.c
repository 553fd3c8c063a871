#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { ROUND, FLOOR, CEILING, TRUNCATE };
static const nm_setting settings[] = {{"rounding_mode", NM_MENU, NM_OPTIONS("ROUND", "FLOOR", "CEILING", "TRUNCATE")}};
static const nm_socket inputs[] = {{"Float", NM_FLOAT}};
static const nm_socket outputs[] = {{"Integer", NM_INT}};

// What the conversion then truncates.
NM_INLINE nm_vf prepare(int mode, nm_vf a) {
    switch (mode) {
    case ROUND: // halves go away from zero; adding a full half would also carry the float just below one
        return a + nm_vf_copysign(nm_vf_splat(0x1.fffffep-2f), a);
    case FLOOR:
        return nm_vf_floor(a);
    case CEILING:
        return nm_vf_ceil(a);
    default:
        return a;
    }
}

static void convert(const nm_batch *batch) {
    int mode = batch->settings[0].as.i;
    NM_EACH_VECTOR (i, batch)
        nm_store_vi(batch, 0, i, nm_vi_from_float(prepare(mode, nm_load_vf(batch, 0, i))));
}

NM_NODE(FunctionNodeFloatToInt, .label = "Float to Integer", .description = "Rounds a float to an integer.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = convert);
