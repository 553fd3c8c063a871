#include "core/base/simd_math.h"
#include "core/fields/rotation_lanes.h"
#include "core/kernels/color.h"
#include "core/nodes/node.h"

#define NAMED(mode) [NM_BLEND_##mode] = #mode
#define BLEND_TYPE_SETTING                                                                                             \
    {                                                                                                                  \
        "blend_type", NM_MENU,                                                                                         \
            NM_OPTIONS(NAMED(MIX), NAMED(DARKEN), NAMED(MULTIPLY), NAMED(BURN), NAMED(LIGHTEN), NAMED(SCREEN),         \
                       NAMED(DODGE), NAMED(ADD), NAMED(OVERLAY), NAMED(SOFT_LIGHT), NAMED(LINEAR_LIGHT),               \
                       NAMED(DIFFERENCE), NAMED(EXCLUSION), NAMED(SUBTRACT), NAMED(DIVIDE), NAMED(HUE),                \
                       NAMED(SATURATION), NAMED(COLOR), NAMED(VALUE))                                                  \
    }

enum { DATA_TYPE, FACTOR_MODE, BLEND_TYPE, CLAMP_FACTOR, CLAMP_RESULT };
static const nm_setting settings[] = {
    [DATA_TYPE] =
        {"data_type",
         NM_MENU,
         NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_VECTOR] = "VECTOR", [NM_COLOR] = "RGBA", [NM_ROTATION] = "ROTATION"),
         {.i = NM_FLOAT}},
    [FACTOR_MODE] = {"factor_mode", NM_MENU, NM_OPTIONS("UNIFORM", "NON_UNIFORM")},
    [BLEND_TYPE] = BLEND_TYPE_SETTING,
    [CLAMP_FACTOR] = {"clamp_factor", NM_BOOL, .initial.i = true},
    [CLAMP_RESULT] = {"clamp_result", NM_BOOL},
};

// Each B follows its A.
enum {
    IN_FACTOR,
    IN_FACTORS,
    IN_FLOATS,
    IN_VECTORS = IN_FLOATS + 2,
    IN_COLORS = IN_VECTORS + 2,
    IN_ROTATIONS = IN_COLORS + 2
};
static const nm_socket inputs[] = {
    [IN_FACTOR] = {"Factor_Float",
                   NM_FLOAT,
                   {.f = 1},
                   .label = "Factor",
                   .withheld = true,
                   .when = "data_type!=VECTOR;factor_mode=UNIFORM"},
    [IN_FACTORS] = {"Factor_Vector",
                    NM_VECTOR,
                    {.vector = {0.5f, 0.5f, 0.5f}},
                    .label = "Factor",
                    .withheld = true,
                    .when = "data_type=VECTOR factor_mode=NON_UNIFORM"},
    [IN_FLOATS] = {"A_Float", NM_FLOAT, .label = "A", .when = "data_type=FLOAT"},
    {"B_Float", NM_FLOAT, .label = "B", .when = "data_type=FLOAT"},
    [IN_VECTORS] = {"A_Vector", NM_VECTOR, .label = "A", .when = "data_type=VECTOR"},
    {"B_Vector", NM_VECTOR, .label = "B", .when = "data_type=VECTOR"},
    [IN_COLORS] = {"A_Color", NM_COLOR, {.color = {0.5f, 0.5f, 0.5f, 1}}, .label = "A", .when = "data_type=RGBA"},
    {"B_Color", NM_COLOR, {.color = {0.5f, 0.5f, 0.5f, 1}}, .label = "B", .when = "data_type=RGBA"},
    [IN_ROTATIONS] = {"A_Rotation", NM_ROTATION, .label = "A", .when = "data_type=ROTATION"},
    {"B_Rotation", NM_ROTATION, .label = "B", .when = "data_type=ROTATION"},
};
enum { OUT_FLOAT, OUT_VECTOR, OUT_COLOR, OUT_ROTATION };
static const nm_socket outputs[] = {
    [OUT_FLOAT] = {"Result_Float", NM_FLOAT, .label = "Result", .when = "data_type=FLOAT"},
    [OUT_VECTOR] = {"Result_Vector", NM_VECTOR, .label = "Result", .when = "data_type=VECTOR"},
    [OUT_COLOR] = {"Result_Color", NM_COLOR, .label = "Result", .when = "data_type=RGBA"},
    [OUT_ROTATION] = {"Result_Rotation", NM_ROTATION, .label = "Result", .when = "data_type=ROTATION"},
};

NM_INLINE nm_vf load_factor(const nm_batch *batch, int lane, int i) {
    nm_vf factor = batch->in[IN_FACTOR] ? nm_load_vf(batch, IN_FACTOR, i) : nm_load_lane(batch, IN_FACTORS, lane, i);
    return batch->settings[CLAMP_FACTOR].as.i ? nm_vf_clamp(factor, 0, 1) : factor;
}

static void mix_lane(const nm_batch *batch, int first_input, int output, int lane) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf a = nm_load_lane(batch, first_input, lane, i), b = nm_load_lane(batch, first_input + 1, lane, i);
        nm_store_lane(batch, output, lane, i, nm_vf_lerp(a, b, load_factor(batch, lane, i)));
    }
}

static void mix_floats(const nm_batch *batch) {
    mix_lane(batch, IN_FLOATS, OUT_FLOAT, 0);
}

static void mix_vectors(const nm_batch *batch) {
    for (int axis = 0; axis < 3; axis++)
        mix_lane(batch, IN_VECTORS, OUT_VECTOR, axis);
}

NM_INLINE void blend_colors(const nm_batch *batch, int output, int base, int i, nm_vf factor, nm_blend_mode mode,
                            bool clamp) {
    nm_vf alpha = nm_load_lane(batch, base, 3, i);
    nm_vf3 rgb = NM_FOR_ISA(nm_blend)(mode, nm_load_vf3(batch, base, i), nm_load_vf3(batch, base + 1, i), factor);
    if (mode == NM_BLEND_MIX)
        alpha = nm_vf_lerp(alpha, nm_load_lane(batch, base + 1, 3, i), factor);
    nm_vf channels[] = {rgb.x, rgb.y, rgb.z, alpha};
    for (int lane = 0; lane < 4; lane++)
        nm_store_lane(batch, output, lane, i, clamp ? nm_vf_clamp(channels[lane], 0, 1) : channels[lane]);
}

static void mix_colors(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        blend_colors(batch, OUT_COLOR, IN_COLORS, i, load_factor(batch, 0, i), batch->settings[BLEND_TYPE].as.i,
                     batch->settings[CLAMP_RESULT].as.i);
}

static void mix_rotations(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf factor = nm_load_unpadded(batch, IN_FACTOR, 0, i);
        if (batch->settings[CLAMP_FACTOR].as.i)
            factor = nm_vf_clamp(factor, 0, 1);
        nm_vquat a = nm_load_vquat(batch, IN_ROTATIONS, i), b = nm_load_vquat(batch, IN_ROTATIONS + 1, i);
        nm_store_vquat(batch, OUT_ROTATION, i, nm_vquat_slerp(a, b, factor));
    }
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    static nm_kernel *const kernels[] = {
        [NM_FLOAT] = mix_floats, [NM_VECTOR] = mix_vectors, [NM_COLOR] = mix_colors, [NM_ROTATION] = mix_rotations};
    return kernels[chosen[DATA_TYPE].as.i];
}

NM_NODE(ShaderNodeMix, .label = "Mix", .description = "Mixes two numbers, vectors, colours or rotations by a factor.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs),
        .pick_kernel = pick_kernel);

enum { LEGACY_BLEND_TYPE, LEGACY_USE_ALPHA, LEGACY_CLAMP };
static const nm_setting legacy_settings[] = {
    [LEGACY_BLEND_TYPE] = BLEND_TYPE_SETTING,
    [LEGACY_USE_ALPHA] = {"use_alpha", NM_BOOL},
    [LEGACY_CLAMP] = {"use_clamp", NM_BOOL},
};
enum { IN_BASE = IN_FACTOR + 1, IN_TOP };
static const nm_socket legacy_inputs[] = {
    [IN_FACTOR] = {"Fac", NM_FLOAT, {.f = 0.5f}, .label = "Factor"},
    [IN_BASE] = {"Color1", NM_COLOR, {.color = {0.5f, 0.5f, 0.5f, 1}}},
    [IN_TOP] = {"Color2", NM_COLOR, {.color = {0.5f, 0.5f, 0.5f, 1}}},
};
static const nm_socket legacy_outputs[] = {{"Color", NM_COLOR}};

// `use_alpha` is the compositor's, and changes nothing here.
static void mix_legacy(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        blend_colors(batch, 0, IN_BASE, i, nm_vf_clamp(nm_load_vf(batch, IN_FACTOR, i), 0, 1),
                     batch->settings[LEGACY_BLEND_TYPE].as.i, batch->settings[LEGACY_CLAMP].as.i);
}

NM_NODE(ShaderNodeMixRGB, .label = "Mix (Legacy)", .description = "Blends two colours by a factor from 0 to 1.",
        .settings = NM_LIST(legacy_settings), .inputs = NM_LIST(legacy_inputs), .outputs = NM_LIST(legacy_outputs),
        .kernel = mix_legacy);
