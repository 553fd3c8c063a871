// The nodes that send each component of a value through a drawn curve.
#include "core/base/simd_math.h"
#include "core/fields/lanes.h"
#include "core/kernels/curve_map.h"
#include "core/nodes/node.h"

// Its initial value is the number of curves.
#define MAPPING_SETTING(count)                                                                                         \
    { "mapping", NM_OPAQUE, .initial.i = (count) }
#define FACTOR_INPUT(id)                                                                                               \
    { id, NM_FLOAT, {.f = 1}, .label = "Factor", .withheld = true }

enum { IN_FACTOR, IN_VALUE };
enum { NONE = -1, ALL_CHANNELS = 3 };

static const nm_curve_mapping *mapping_of(const nm_batch *batch) {
    return batch->settings[0].as.block;
}

// nm_curve_map_value, which the lanes beyond the samples are left to.
NM_INLINE nm_vf along(const nm_curve_map *map, nm_vf x, nm_vi used) {
    nm_vf place = (x - map->ends[0].at.x) * map->steps_per_unit, before = {0}, after = {0};
    nm_vi inside = (place >= 0) & (place < (float)NM_CURVE_MAP_STEPS), step = nm_vi_from_float(place) & inside;
    for (int lane = 0; lane < NM_WIDTH; lane++) {
        before[lane] = map->samples[step[lane]];
        after[lane] = map->samples[step[lane] + 1];
    }
    nm_vf mapped = nm_vf_lerp(before, after, place - nm_vf_from_int(step));
    for (unsigned left = nm_vi_bits(used & ~inside); left; left &= left - 1)
        mapped[__builtin_ctz(left)] = nm_curve_map_value(map, x[__builtin_ctz(left)]);
    return mapped;
}

// `shared` is the index of a curve to go through before the lane's own, or NONE.
static void map_lane(const nm_batch *batch, int lane, int shared, float low, float high) {
    const nm_curve_map *curves = mapping_of(batch)->curves;
    NM_EACH_VECTOR (i, batch) {
        nm_vi used = nm_vi_lane_numbers() < batch->count - i;
        nm_vf factor = nm_load_vf(batch, IN_FACTOR, i), value = nm_load_lane(batch, IN_VALUE, lane, i);
        nm_vf mapped = along(&curves[lane], shared == NONE ? value : along(&curves[shared], value, used), used);
        mapped = nm_vf_select(mapped < low, nm_vf_splat(low), nm_vf_min(mapped, nm_vf_splat(high)));
        nm_store_lane(batch, 0, lane, i, nm_vf_select(factor == 1, mapped, nm_vf_lerp(value, mapped, factor)));
    }
}

static const nm_setting float_settings[] = {MAPPING_SETTING(1)};
static const nm_socket float_inputs[] = {
    [IN_FACTOR] = FACTOR_INPUT("Factor"), [IN_VALUE] = {"Value", NM_FLOAT, {.f = 1}}};
static const nm_socket float_outputs[] = {{"Value", NM_FLOAT}};

// Of the three, only this one is clipped.
static void map_float(const nm_batch *batch) {
    const nm_curve_mapping *mapping = mapping_of(batch);
    map_lane(batch, 0, NONE, mapping->clips ? mapping->clip_min.y : -INFINITY,
             mapping->clips ? mapping->clip_max.y : INFINITY);
}

NM_NODE(ShaderNodeFloatCurve, .label = "Float Curve", .description = "Maps a number through a curve.",
        .settings = NM_LIST(float_settings), .inputs = NM_LIST(float_inputs), .outputs = NM_LIST(float_outputs),
        .kernel = map_float);

static const nm_setting vector_settings[] = {MAPPING_SETTING(3)};
static const nm_socket vector_inputs[] = {[IN_FACTOR] = FACTOR_INPUT("Fac"), [IN_VALUE] = {"Vector", NM_VECTOR}};
static const nm_socket vector_outputs[] = {{"Vector", NM_VECTOR}};

static void map_vector(const nm_batch *batch) {
    for (int axis = 0; axis < 3; axis++)
        map_lane(batch, axis, NONE, -INFINITY, INFINITY);
}

NM_NODE(ShaderNodeVectorCurve, .label = "Vector Curves", .description = "Maps each axis through a curve of its own.",
        .settings = NM_LIST(vector_settings), .inputs = NM_LIST(vector_inputs), .outputs = NM_LIST(vector_outputs),
        .kernel = map_vector);

static const nm_setting color_settings[] = {MAPPING_SETTING(4)};
static const nm_socket color_inputs[] = {
    [IN_FACTOR] = FACTOR_INPUT("Fac"),
    [IN_VALUE] = {"Color", NM_COLOR, {.color = {1, 1, 1, 1}}},
};
static const nm_socket color_outputs[] = {{"Color", NM_COLOR}};

static void map_color(const nm_batch *batch) {
    for (int channel = 0; channel < 3; channel++)
        map_lane(batch, channel, ALL_CHANNELS, -INFINITY, INFINITY);
    for (int i = 0; i < batch->count; i++)
        ((float *)batch->out[0][3])[i] = 1;
}

NM_NODE(ShaderNodeRGBCurve, .label = "RGB Curves",
        .description = "Maps each channel through a curve that they share, and then through its own.",
        .settings = NM_LIST(color_settings), .inputs = NM_LIST(color_inputs), .outputs = NM_LIST(color_outputs),
        .kernel = map_color);
