// The textures that are a formula of a point in space: gradients, waves, checkers, bricks and Magic.
#include "core/base/simd_arctangent.h"
#include "core/base/simd_linear.h"
#include "core/kernels/fractal.h"
#include "core/nodes/texture/texture.h"

#define VECTOR_INPUT [NM_TEXTURE_VECTOR] = {"Vector", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .withheld = true}
#define SCALE_INPUT                                                                                                    \
    { "Scale", NM_FLOAT, {.f = 5}, .withheld = true }
#define COLOR_INPUT(name, grey)                                                                                        \
    {                                                                                                                  \
        name, NM_COLOR, {                                                                                              \
            .color = { grey, grey, grey, 1 }                                                                           \
        }                                                                                                              \
    }

enum { OUT_COLOR, OUT_FACTOR };
static const nm_socket outputs[] = {
    [OUT_COLOR] = {"Color", NM_COLOR, .withheld = true},
    [OUT_FACTOR] = {"Fac", NM_FLOAT, .label = "Factor", .withheld = true},
};
// Of those that pass their first colour on when muted.
static const nm_socket tile_outputs[] = {
    [OUT_COLOR] = {"Color", NM_COLOR},
    [OUT_FACTOR] = {"Fac", NM_FLOAT, .label = "Factor"},
};

NM_INLINE void store_opaque(const nm_batch *batch, int i, nm_vf3 color, nm_vf factor) {
    nm_store_vf3(batch, OUT_COLOR, i, color);
    nm_store_lane(batch, OUT_COLOR, 3, i, nm_vf_splat(1));
    nm_store_vf(batch, OUT_FACTOR, i, factor);
}

NM_INLINE nm_vf3 load_scaled(const nm_batch *batch, int scale, int i) {
    nm_vf3 point = {nm_load_unpadded(batch, NM_TEXTURE_VECTOR, 0, i), nm_load_unpadded(batch, NM_TEXTURE_VECTOR, 1, i),
                    nm_load_unpadded(batch, NM_TEXTURE_VECTOR, 2, i)};
    return nm_vf3_scale(point, nm_load_unpadded(batch, scale, 0, i));
}

// Moves whole coordinates off the edges of cells, where rounding would decide.
NM_INLINE nm_vf3 nudged(nm_vf3 p) {
    return (nm_vf3){(p.x + 1e-6f) * 0.999999f, (p.y + 1e-6f) * 0.999999f, (p.z + 1e-6f) * 0.999999f};
}

NM_INLINE nm_vf smooth_step(nm_vf t) {
    return 3 * (t * t) - 2 * (t * t) * t;
}

enum { LINEAR, QUADRATIC, EASING, DIAGONAL, SPHERICAL, QUADRATIC_SPHERE, RADIAL };
static const nm_setting gradient_settings[] = {
    {"gradient_type", NM_MENU,
     NM_OPTIONS("LINEAR", "QUADRATIC", "EASING", "DIAGONAL", "SPHERICAL", "QUADRATIC_SPHERE", "RADIAL")},
};
static const nm_socket gradient_inputs[] = {VECTOR_INPUT};

NM_INLINE nm_vf gradient_at(nm_vf3 p, int type) {
    nm_vf zero = nm_vf_splat(0);
    switch (type) {
    case QUADRATIC:
        return nm_vf_max(p.x, zero) * nm_vf_max(p.x, zero);
    case EASING:
        return smooth_step(nm_vf_clamp(p.x, 0, 1));
    case DIAGONAL:
        return (p.x + p.y) * 0.5f;
    case RADIAL:
        return nm_vf_from_double(nm_vd_from_float(nm_vf_atan2(p.y, p.x)) / (2 * NM_PI) + 0.5);
    case SPHERICAL:
    case QUADRATIC_SPHERE: {
        nm_vf depth = nm_vf_max(0.999999f - nm_vf3_length(p), zero);
        return type == SPHERICAL ? depth : depth * depth;
    }
    default:
        return p.x;
    }
}

static void gradient(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf value = nm_vf_clamp(gradient_at(nm_load_vf3(batch, NM_TEXTURE_VECTOR, i), batch->settings[0].as.i), 0, 1);
        store_opaque(batch, i, (nm_vf3){value, value, value}, value);
    }
}

NM_NODE(ShaderNodeTexGradient, .label = "Gradient Texture", .description = "A slope along a line or around the origin.",
        .settings = NM_LIST(gradient_settings), .inputs = NM_LIST(gradient_inputs), .outputs = NM_LIST(outputs),
        .kernel = gradient);

enum { WAVE_TYPE, BANDS_DIRECTION, RINGS_DIRECTION, WAVE_PROFILE };
enum { BANDS, RINGS };
enum { ALL_AXES = 3 };
enum { SINE, SAW, TRIANGLE };
static const nm_setting wave_settings[] = {
    [WAVE_TYPE] = {"wave_type", NM_MENU, NM_OPTIONS([BANDS] = "BANDS", [RINGS] = "RINGS")},
    [BANDS_DIRECTION] = {"bands_direction", NM_MENU, NM_OPTIONS("X", "Y", "Z", [ALL_AXES] = "DIAGONAL")},
    [RINGS_DIRECTION] = {"rings_direction", NM_MENU, NM_OPTIONS("X", "Y", "Z", [ALL_AXES] = "SPHERICAL")},
    [WAVE_PROFILE] = {"wave_profile", NM_MENU, NM_OPTIONS([SINE] = "SIN", [SAW] = "SAW", [TRIANGLE] = "TRI")},
};
enum { IN_SCALE = NM_TEXTURE_VECTOR + 1, IN_DISTORTION, IN_DETAIL, IN_DETAIL_SCALE, IN_ROUGHNESS, IN_PHASE };
static const nm_socket wave_inputs[] = {
    VECTOR_INPUT,
    [IN_SCALE] = SCALE_INPUT,
    [IN_DISTORTION] = {"Distortion", NM_FLOAT},
    [IN_DETAIL] = {"Detail", NM_FLOAT, {.f = 2}},
    [IN_DETAIL_SCALE] = {"Detail Scale", NM_FLOAT, {.f = 1}},
    [IN_ROUGHNESS] = {"Detail Roughness", NM_FLOAT, {.f = 0.5f}},
    [IN_PHASE] = {"Phase Offset", NM_FLOAT},
};

NM_INLINE nm_vf wave_angle(nm_vf3 p, const nm_value *settings) {
    nm_vf axes[] = {p.x, p.y, p.z};
    if (settings[WAVE_TYPE].as.i == BANDS)
        return settings[BANDS_DIRECTION].as.i == ALL_AXES ? 10 * (p.x + p.y + p.z)
                                                          : 20 * axes[settings[BANDS_DIRECTION].as.i];
    if (settings[RINGS_DIRECTION].as.i != ALL_AXES)
        axes[settings[RINGS_DIRECTION].as.i] *= 0;
    return nm_vf3_length((nm_vf3){axes[0], axes[1], axes[2]}) * 20;
}

// Unlike Noise Texture's, the detail is not clamped: it gives NaN with no octave, or where the frequency overflows.
static nm_vf wave_noise(const nm_batch *batch, int i, nm_vf3 p) {
    nm_vf detail = nm_load_unpadded(batch, IN_DETAIL, 0, i);
    nm_vi has_value = (detail > -1) & (detail <= FLT_MAX_EXP - 1);
    const nm_fractal fractal = {NM_FRACTAL_BROWNIAN,
                                .dimensions = 3,
                                .normalize = true,
                                .detail = nm_vf_keep(has_value, nm_vf_select(detail < 0, detail + 1, detail)),
                                .roughness = nm_load_unpadded(batch, IN_ROUGHNESS, 0, i),
                                .lacunarity = nm_vf_splat(2)};
    p = nm_vf3_scale(p, nm_load_unpadded(batch, IN_DETAIL_SCALE, 0, i));
    nm_vf noise = NM_FOR_ISA(nm_fractal_noise)(&fractal, (nm_vf[4]){p.x, p.y, p.z});
    return nm_vf_select(has_value, noise * 2 - 1, nm_vf_splat(NAN));
}

NM_INLINE nm_vf wave_height(nm_vf angle, int profile) {
    if (profile == SINE)
        return 0.5f + 0.5f * nm_vf_sin(angle - (float)(NM_PI / 2));
    nm_vf turns = angle / (float)(2 * NM_PI);
    return profile == SAW ? turns - nm_vf_floor(turns) : nm_vf_abs(turns - nm_vf_floor(turns + 0.5f)) * 2;
}

static void wave(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 p = nudged(load_scaled(batch, IN_SCALE, i));
        nm_vf angle = wave_angle(p, batch->settings) + nm_load_unpadded(batch, IN_PHASE, 0, i);
        nm_vf distortion = nm_load_unpadded(batch, IN_DISTORTION, 0, i);
        if (nm_vi_any(distortion != 0))
            angle = nm_vf_select(distortion != 0, angle + distortion * wave_noise(batch, i, p), angle);
        nm_vf value = wave_height(angle, batch->settings[WAVE_PROFILE].as.i);
        store_opaque(batch, i, (nm_vf3){value, value, value}, value);
    }
}

NM_NODE(ShaderNodeTexWave, .label = "Wave Texture", .description = "Bands or rings, which noise may distort.",
        .settings = NM_LIST(wave_settings), .inputs = NM_LIST(wave_inputs), .outputs = NM_LIST(outputs),
        .kernel = wave);

static const nm_setting magic_settings[] = {{"turbulence_depth", NM_INT, .initial.i = 2}};
static const nm_socket magic_inputs[] = {
    VECTOR_INPUT,
    [IN_SCALE] = SCALE_INPUT,
    [IN_DISTORTION] = {"Distortion", NM_FLOAT, {.f = 1}},
};

// Each round of turbulence replaces one channel with a wave of a signed sum of all three.
static const struct turbulence {
    int channel;
    float sign;
    bool is_sine;
    nm_float3 weights;
} turbulence[] = {
    {1, -1, false, {1, -1, 1}},  {0, 1, false, {1, -1, -1}}, {2, 1, true, {-1, -1, -1}}, {0, -1, false, {-1, 1, -1}},
    {1, -1, true, {-1, 1, 1}},   {1, -1, false, {-1, 1, 1}}, {0, 1, false, {1, 1, 1}},   {2, 1, true, {1, 1, -1}},
    {0, -1, false, {-1, -1, 1}}, {1, -1, true, {1, -1, 1}},
};

static void magic(const nm_batch *batch) {
    int depth = NM_MIN(batch->settings[0].as.i, NM_COUNT_OF(turbulence));
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 p = load_scaled(batch, IN_SCALE, i);
        nm_vf distortion = nm_load_unpadded(batch, IN_DISTORTION, 0, i);
        nm_vf rgb[] = {nm_vf_sin((p.x + p.y + p.z) * 5), nm_vf_cos((-p.x + p.y - p.z) * 5),
                       -nm_vf_cos((-p.x - p.y + p.z) * 5)};
        for (int channel = 0; depth > 0 && channel < 3; channel++)
            rgb[channel] *= distortion;
        for (int at = 0; at < depth; at++) {
            const struct turbulence *round = &turbulence[at];
            nm_vf sum = rgb[0] * round->weights.x + rgb[1] * round->weights.y + rgb[2] * round->weights.z;
            rgb[round->channel] = round->sign * (round->is_sine ? nm_vf_sin(sum) : nm_vf_cos(sum)) * distortion;
        }
        for (int channel = 0; channel < 3; channel++)
            rgb[channel] = 0.5f - nm_vf_select(distortion != 0, rgb[channel] / (2 * distortion), rgb[channel]);
        store_opaque(batch, i, (nm_vf3){rgb[0], rgb[1], rgb[2]}, (rgb[0] + rgb[1] + rgb[2]) * (1.f / 3));
    }
}

NM_NODE(ShaderNodeTexMagic, .label = "Magic Texture", .description = "Swirls of colour, from nested sines.",
        .settings = NM_LIST(magic_settings), .inputs = NM_LIST(magic_inputs), .outputs = NM_LIST(outputs),
        .kernel = magic);

enum { IN_COLOR1 = NM_TEXTURE_VECTOR + 1, IN_COLOR2, IN_CHECKER_SCALE };
static const nm_socket checker_inputs[] = {
    VECTOR_INPUT,
    [IN_COLOR1] = COLOR_INPUT("Color1", 0.8f),
    [IN_COLOR2] = COLOR_INPUT("Color2", 0.2f),
    [IN_CHECKER_SCALE] = SCALE_INPUT,
};

NM_INLINE nm_vi cell_of(nm_vf coordinate) {
    return nm_vi_from_float(nm_vf_floor(coordinate));
}

static void checker(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 p = nudged(load_scaled(batch, IN_CHECKER_SCALE, i));
        nm_vi is_first = ((cell_of(p.x) ^ cell_of(p.y) ^ cell_of(p.z)) & 1) != 0;
        nm_store_vf(batch, OUT_FACTOR, i, nm_vf_keep(is_first, nm_vf_splat(1)));
        for (int lane = 0; lane < 4; lane++)
            nm_store_lane(batch, OUT_COLOR, lane, i,
                          nm_vf_select(is_first, nm_load_lane(batch, IN_COLOR1, lane, i),
                                       nm_load_lane(batch, IN_COLOR2, lane, i)));
    }
}

NM_NODE(ShaderNodeTexChecker, .label = "Checker Texture", .description = "Cubes of two colours in turn.",
        .inputs = NM_LIST(checker_inputs), .outputs = NM_LIST(tile_outputs), .kernel = checker);

enum { OFFSET_FREQUENCY, SQUASH_FREQUENCY, OFFSET, SQUASH };
static const nm_setting brick_settings[] = {
    [OFFSET_FREQUENCY] = {"offset_frequency", NM_INT, .initial.i = 2},
    [SQUASH_FREQUENCY] = {"squash_frequency", NM_INT, .initial.i = 2},
    [OFFSET] = {"offset", NM_FLOAT, .initial.f = 0.5f},
    [SQUASH] = {"squash", NM_FLOAT, .initial.f = 1},
};
enum { IN_MORTAR = IN_COLOR2 + 1, IN_BRICK_SCALE, IN_MORTAR_SIZE, IN_MORTAR_SMOOTH, IN_BIAS, IN_WIDTH, IN_HEIGHT };
static const nm_socket brick_inputs[] = {
    VECTOR_INPUT,
    [IN_COLOR1] = COLOR_INPUT("Color1", 0.8f),
    [IN_COLOR2] = COLOR_INPUT("Color2", 0.2f),
    [IN_MORTAR] = {"Mortar", NM_COLOR, {.color = {.w = 1}}, .withheld = true},
    [IN_BRICK_SCALE] = SCALE_INPUT,
    [IN_MORTAR_SIZE] = {"Mortar Size", NM_FLOAT, {.f = 0.02f}, .withheld = true},
    [IN_MORTAR_SMOOTH] = {"Mortar Smooth", NM_FLOAT, {.f = 0.1f}, .withheld = true},
    [IN_BIAS] = {"Bias", NM_FLOAT, .withheld = true},
    [IN_WIDTH] = {"Brick Width", NM_FLOAT, {.f = 0.5f}, .withheld = true},
    [IN_HEIGHT] = {"Row Height", NM_FLOAT, {.f = 0.25f}, .withheld = true},
};

// Hugo Elias's integer noise, from 0 to 1.
NM_INLINE nm_vf integer_noise(nm_vu n) {
    n = (n + 1013) & INT32_MAX;
    n ^= n >> 13;
    return nm_vf_from_int((nm_vi)((n * (n * n * 60493 + 19990303) + 1376312589) & INT32_MAX)) * 0x1p-31f;
}

// Every `period`th row, where a period of zero is none.
NM_INLINE nm_vi is_every(nm_vi row, int32_t period) {
    return period == 0 || period == -1 ? nm_vi_splat(period) : row % period == 0;
}

static void brick(const nm_batch *batch) {
    const nm_value *settings = batch->settings;
    bool has_pattern = settings[OFFSET_FREQUENCY].as.i && settings[SQUASH_FREQUENCY].as.i;
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 p = load_scaled(batch, IN_BRICK_SCALE, i);
        nm_vf width = nm_load_vf(batch, IN_WIDTH, i), height = nm_load_vf(batch, IN_HEIGHT, i);
        nm_vi row = cell_of(p.y / height);
        if (has_pattern) {
            width = nm_vf_select(is_every(row, settings[SQUASH_FREQUENCY].as.i), width * settings[SQUASH].as.f, width);
            p.x += nm_vf_keep(is_every(row, settings[OFFSET_FREQUENCY].as.i), width * settings[OFFSET].as.f);
        }
        nm_vi column = cell_of(p.x / width);
        nm_vf x = p.x - width * nm_vf_from_int(column), y = p.y - height * nm_vf_from_int(row);
        nm_vf inset = nm_vf_min(nm_vf_min(x, y), nm_vf_min(width - x, height - y));

        nm_vf size = nm_load_vf(batch, IN_MORTAR_SIZE, i), smooth = nm_load_vf(batch, IN_MORTAR_SMOOTH, i);
        nm_vf depth = 1 - inset / size;
        nm_vf mortar = nm_vf_select((smooth != 0) & (depth < smooth), smooth_step(depth / smooth), nm_vf_splat(1));
        mortar = nm_vf_keep(~(inset >= size), mortar);
        nm_store_vf(batch, OUT_FACTOR, i, mortar);

        nm_vf random = integer_noise(((nm_vu)row << 16) + ((nm_vu)column & 0xffff));
        nm_vf tint = nm_vf_clamp(random + nm_load_vf(batch, IN_BIAS, i), 0, 1);
        for (int lane = 0; lane < 4; lane++) {
            nm_vf first = nm_load_lane(batch, IN_COLOR1, lane, i);
            nm_vf own =
                nm_vf_select(mortar != 1, nm_vf_lerp(first, nm_load_lane(batch, IN_COLOR2, lane, i), tint), first);
            nm_store_lane(batch, OUT_COLOR, lane, i, nm_vf_lerp(own, nm_load_lane(batch, IN_MORTAR, lane, i), mortar));
        }
    }
}

NM_NODE(ShaderNodeTexBrick, .label = "Brick Texture", .description = "Rows of tinted bricks, with mortar between them.",
        .settings = NM_LIST(brick_settings), .inputs = NM_LIST(brick_inputs), .outputs = NM_LIST(tile_outputs),
        .kernel = brick);
