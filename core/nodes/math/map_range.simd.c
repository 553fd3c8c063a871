#include "core/base/simd_math.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { LINEAR, STEPPED, SMOOTHSTEP, SMOOTHERSTEP };

enum { CLAMP, INTERPOLATION, DATA_TYPE };
static const nm_setting settings[] = {
    [CLAMP] = {"clamp", NM_BOOL, .initial.i = true},
    [INTERPOLATION] = {"interpolation_type", NM_MENU, NM_OPTIONS("LINEAR", "STEPPED", "SMOOTHSTEP", "SMOOTHERSTEP")},
    [DATA_TYPE] = {"data_type",
                   NM_MENU,
                   NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_VECTOR] = "FLOAT_VECTOR"),
                   {.i = NM_FLOAT}},
};

#define FLOATS "data_type=FLOAT"
#define VECTORS "data_type=FLOAT_VECTOR"

// The sockets for vectors repeat those for floats.
enum { VALUE, FROM_MIN, FROM_MAX, TO_MIN, TO_MAX, STEPS, FIRST_VECTOR };
static const nm_socket inputs[] = {
    {"Value", NM_FLOAT, {.f = 1}, .when = FLOATS},
    {"From Min", NM_FLOAT, .when = FLOATS},
    {"From Max", NM_FLOAT, {.f = 1}, .when = FLOATS},
    {"To Min", NM_FLOAT, .when = FLOATS},
    {"To Max", NM_FLOAT, {.f = 1}, .when = FLOATS},
    {"Steps", NM_FLOAT, {.f = 4}, .when = FLOATS " interpolation_type=STEPPED"},
    {"Vector", NM_VECTOR, .when = VECTORS},
    {"From_Min_FLOAT3", NM_VECTOR, .label = "From Min", .when = VECTORS},
    {"From_Max_FLOAT3", NM_VECTOR, {.vector = {1, 1, 1}}, .label = "From Max", .when = VECTORS},
    {"To_Min_FLOAT3", NM_VECTOR, .label = "To Min", .when = VECTORS},
    {"To_Max_FLOAT3", NM_VECTOR, {.vector = {1, 1, 1}}, .label = "To Max", .when = VECTORS},
    {"Steps_FLOAT3", NM_VECTOR, {.vector = {4, 4, 4}}, .label = "Steps", .when = VECTORS " interpolation_type=STEPPED"},
};
enum { OUT_FLOAT, OUT_VECTOR };
static const nm_socket outputs[] = {
    [OUT_FLOAT] = {"Result", NM_FLOAT, .when = FLOATS},
    [OUT_VECTOR] = {"Vector", NM_VECTOR, .when = VECTORS},
};

NM_INLINE nm_vf ease(int interpolation, nm_vf factor, const nm_vf *steps) {
    nm_vf t = nm_vf_clamp(factor, 0, 1);
    switch (interpolation) {
    case STEPPED:
        return nm_vf_divide_or_zero(nm_vf_floor(factor * (*steps + 1)), *steps);
    case SMOOTHSTEP:
        return (3 - 2 * t) * (t * t);
    case SMOOTHERSTEP:
        return t * t * t * (t * (t * 6 - 15) + 10);
    default:
        return factor;
    }
}

static void map_lane(const nm_batch *batch, int first_input, int output, int lane) {
    int interpolation = batch->settings[INTERPOLATION].as.i;
    bool clamps = batch->settings[CLAMP].as.i && interpolation < SMOOTHSTEP;
    const float *steps = nm_lane(batch, first_input + STEPS, lane);
    NM_EACH_VECTOR (i, batch) {
        nm_vf in[STEPS];
        for (int socket = 0; socket < STEPS; socket++)
            in[socket] = nm_load_lane(batch, first_input + socket, lane, i);
        nm_vf factor = nm_vf_divide_or_zero(in[VALUE] - in[FROM_MIN], in[FROM_MAX] - in[FROM_MIN]);
        factor = ease(interpolation, factor, steps ? (const nm_vf *)(steps + i) : &factor);
        nm_vf result = in[TO_MIN] + factor * (in[TO_MAX] - in[TO_MIN]);
        if (clamps)
            result = nm_vf_min(nm_vf_max(result, nm_vf_min(in[TO_MIN], in[TO_MAX])), nm_vf_max(in[TO_MAX], in[TO_MIN]));
        nm_store_lane(batch, output, lane, i, result);
    }
}

static void map_floats(const nm_batch *batch) {
    map_lane(batch, 0, OUT_FLOAT, 0);
}

static void map_vectors(const nm_batch *batch) {
    for (int axis = 0; axis < 3; axis++)
        map_lane(batch, FIRST_VECTOR, OUT_VECTOR, axis);
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    return chosen[DATA_TYPE].as.i == NM_FLOAT ? map_floats : map_vectors;
}

NM_NODE(ShaderNodeMapRange, .label = "Map Range", .description = "Maps a value from one range to another.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs),
        .pick_kernel = pick_kernel);
