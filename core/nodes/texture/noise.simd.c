#include "core/kernels/fractal.h"
#include "core/kernels/hash.h"
#include "core/kernels/perlin.h"
#include "core/nodes/texture/texture.h"

enum { DIMENSIONS, TYPE, NORMALIZE };
static const nm_setting settings[] = {
    [DIMENSIONS] = NM_DIMENSIONS_SETTING("noise_dimensions"),
    [TYPE] = {"noise_type",
              NM_MENU,
              NM_OPTIONS([NM_FRACTAL_MULTI] = "MULTIFRACTAL", [NM_FRACTAL_RIDGED] = "RIDGED_MULTIFRACTAL",
                         [NM_FRACTAL_HYBRID] = "HYBRID_MULTIFRACTAL", [NM_FRACTAL_BROWNIAN] = "FBM",
                         [NM_FRACTAL_TERRAIN] = "HETERO_TERRAIN"),
              {.i = NM_FRACTAL_BROWNIAN}},
    [NORMALIZE] = {"normalize", NM_BOOL, .initial.i = true},
};

enum { IN_SCALE = NM_TEXTURE_OWN_INPUTS, IN_DETAIL, IN_ROUGHNESS, IN_LACUNARITY, IN_OFFSET, IN_GAIN, IN_DISTORTION };
static const nm_socket inputs[] = {
    NM_TEXTURE_POINT_INPUTS("noise_dimensions"),
    [IN_SCALE] = {"Scale", NM_FLOAT, {.f = 5}},
    [IN_DETAIL] = {"Detail", NM_FLOAT, {.f = 2}},
    [IN_ROUGHNESS] = {"Roughness", NM_FLOAT, {.f = 0.5f}},
    [IN_LACUNARITY] = {"Lacunarity", NM_FLOAT, {.f = 2}},
    [IN_OFFSET] = {"Offset", NM_FLOAT, .when = "noise_type!=FBM|MULTIFRACTAL"},
    [IN_GAIN] = {"Gain", NM_FLOAT, {.f = 1}, .when = "noise_type=RIDGED_MULTIFRACTAL|HYBRID_MULTIFRACTAL"},
    [IN_DISTORTION] = {"Distortion", NM_FLOAT},
};
enum { OUT_FACTOR, OUT_COLOR };
static const nm_socket outputs[] = {
    [OUT_FACTOR] = {"Fac", NM_FLOAT, .label = "Factor", .withheld = true},
    [OUT_COLOR] = {"Color", NM_COLOR, .withheld = true},
};

// Further noises come from sampling the same one far away. Distortion takes the first of these shifts, one for each
// axis, and green and blue take the next two.
typedef struct shifts {
    float by[6][4];
    int known;
} shifts;

static void shift_point(nm_vf *shifted, const nm_vf *point, shifts *all, int which, int dimensions) {
    for (; all->known <= which; all->known++) {
        uint32_t seed = nm_float_bits((float)all->known);
        for (int axis = 0; axis < dimensions; axis++) {
            uint32_t hash = dimensions == 1 ? nm_hash1(seed) : nm_hash2(seed, nm_float_bits((float)axis));
            all->by[all->known][axis] = 100 + nm_hash_to_unit(hash) * 100;
        }
    }
    for (int axis = 0; axis < 4; axis++)
        shifted[axis] = point[axis] + all->by[which][axis];
}

static void distort(nm_vf *point, nm_vf strength, shifts *all, int dimensions) {
    nm_perlin_noise *noise = NM_FOR_ISA(nm_perlin)(dimensions);
    nm_vf undistorted[] = {point[0], point[1], point[2], point[3]}, shifted[4];
    for (int axis = 0; axis < dimensions; axis++) {
        shift_point(shifted, undistorted, all, axis, dimensions);
        point[axis] += nm_vf_keep(strength != 0, noise(shifted) * strength);
    }
}

NM_INLINE nm_fractal load_fractal(const nm_batch *batch, int i) {
    return (nm_fractal){.type = batch->settings[TYPE].as.i,
                        .dimensions = batch->settings[DIMENSIONS].as.i,
                        .normalize = batch->settings[NORMALIZE].as.i,
                        .detail = nm_vf_clamp(nm_load_unpadded(batch, IN_DETAIL, 0, i), 0, 15),
                        .roughness = nm_vf_max(nm_load_unpadded(batch, IN_ROUGHNESS, 0, i), nm_vf_splat(0)),
                        .lacunarity = nm_load_unpadded(batch, IN_LACUNARITY, 0, i),
                        .offset = nm_load_unpadded(batch, IN_OFFSET, 0, i),
                        .gain = nm_load_unpadded(batch, IN_GAIN, 0, i)};
}

static void sample(const nm_batch *batch) {
    shifts all = {0};
    NM_EACH_VECTOR (i, batch) {
        nm_fractal fractal = load_fractal(batch, i);
        nm_vf point[4], shifted[4], distortion = nm_load_unpadded(batch, IN_DISTORTION, 0, i);
        nm_load_texture_point(point, batch, i);
        for (int axis = 0; axis < 4; axis++)
            point[axis] *= nm_load_unpadded(batch, IN_SCALE, 0, i);
        if (nm_vi_any(distortion != 0))
            distort(point, distortion, &all, fractal.dimensions);

        nm_vf factor = NM_FOR_ISA(nm_fractal_noise)(&fractal, point);
        nm_store_vf(batch, OUT_FACTOR, i, factor);
        if (!nm_is_wanted(batch, OUT_COLOR))
            continue;
        nm_store_lane(batch, OUT_COLOR, 0, i, factor);
        for (int channel = 1; channel < 3; channel++) {
            shift_point(shifted, point, &all, fractal.dimensions + channel - 1, fractal.dimensions);
            nm_store_lane(batch, OUT_COLOR, channel, i, NM_FOR_ISA(nm_fractal_noise)(&fractal, shifted));
        }
        nm_store_lane(batch, OUT_COLOR, 3, i, nm_vf_splat(1));
    }
}

NM_NODE(ShaderNodeTexNoise, .label = "Noise Texture", .description = "Fractal Perlin noise.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = sample);
