#include "core/kernels/voronoi.h"
#include "core/nodes/texture/texture.h"

enum { DIMENSIONS, METRIC, FEATURE, NORMALIZE };
static const nm_setting settings[] = {
    [DIMENSIONS] = NM_DIMENSIONS_SETTING("voronoi_dimensions"),
    [METRIC] = {"distance", NM_MENU,
                NM_OPTIONS([NM_EUCLIDEAN] = "EUCLIDEAN", [NM_MANHATTAN] = "MANHATTAN", [NM_CHEBYSHEV] = "CHEBYCHEV",
                           [NM_MINKOWSKI] = "MINKOWSKI")},
    [FEATURE] =
        {"feature", NM_MENU,
         NM_OPTIONS([NM_VORONOI_NEAREST] = "F1", [NM_VORONOI_SECOND_NEAREST] = "F2", [NM_VORONOI_SMOOTH] = "SMOOTH_F1",
                    [NM_VORONOI_EDGE] = "DISTANCE_TO_EDGE", [NM_VORONOI_RADIUS] = "N_SPHERE_RADIUS")},
    [NORMALIZE] = {"normalize", NM_BOOL},
};

#define LAYERED "feature!=N_SPHERE_RADIUS"
#define OF_A_SITE "feature=F1|F2|SMOOTH_F1"

enum {
    IN_SCALE = NM_TEXTURE_OWN_INPUTS,
    IN_DETAIL,
    IN_ROUGHNESS,
    IN_LACUNARITY,
    IN_SMOOTHNESS,
    IN_EXPONENT,
    IN_RANDOMNESS
};
static const nm_socket inputs[] = {
    NM_TEXTURE_POINT_INPUTS("voronoi_dimensions"),
    [IN_SCALE] = {"Scale", NM_FLOAT, {.f = 5}},
    [IN_DETAIL] = {"Detail", NM_FLOAT, .when = LAYERED},
    [IN_ROUGHNESS] = {"Roughness", NM_FLOAT, {.f = 0.5f}, .when = LAYERED},
    [IN_LACUNARITY] = {"Lacunarity", NM_FLOAT, {.f = 2}, .when = LAYERED},
    [IN_SMOOTHNESS] = {"Smoothness", NM_FLOAT, {.f = 1}, .when = "feature=SMOOTH_F1"},
    [IN_EXPONENT] = {"Exponent", NM_FLOAT, {.f = 0.5f}, .when = OF_A_SITE " distance=MINKOWSKI voronoi_dimensions!=1D"},
    [IN_RANDOMNESS] = {"Randomness", NM_FLOAT, {.f = 1}},
};
enum { OUT_DISTANCE, OUT_COLOR, OUT_POSITION, OUT_W, OUT_RADIUS };
static const nm_socket outputs[] = {
    [OUT_DISTANCE] = {"Distance", NM_FLOAT, .when = LAYERED, .withheld = true},
    [OUT_COLOR] = {"Color", NM_COLOR, .when = OF_A_SITE, .withheld = true},
    [OUT_POSITION] = {"Position", NM_VECTOR, .when = OF_A_SITE " voronoi_dimensions!=1D", .withheld = true},
    [OUT_W] = {"W", NM_FLOAT, .when = OF_A_SITE " voronoi_dimensions=1D|4D", .withheld = true},
    [OUT_RADIUS] = {"Radius", NM_FLOAT, .when = "feature=N_SPHERE_RADIUS", .withheld = true},
};

// Blender's slider ends at 15, and a link can ask for endless layers. Past this many, doubling leaves floats no digits.
enum { MAX_DETAIL = 32 };

NM_INLINE nm_voronoi load_voronoi(const nm_batch *batch, int i) {
    bool has_site = batch->out[OUT_COLOR] != NULL;
    return (nm_voronoi){.dimensions = batch->settings[DIMENSIONS].as.i,
                        .feature = batch->settings[FEATURE].as.i,
                        .metric = has_site ? batch->settings[METRIC].as.i : NM_EUCLIDEAN,
                        .wants_site = has_site && (batch->wanted & ~(1U << OUT_DISTANCE)),
                        .randomness = nm_vf_clamp(nm_load_unpadded(batch, IN_RANDOMNESS, 0, i), 0, 1),
                        .smoothness = nm_vf_clamp(nm_load_unpadded(batch, IN_SMOOTHNESS, 0, i) / 2, 0, 0.5f),
                        .exponent = nm_load_unpadded(batch, IN_EXPONENT, 0, i)};
}

static void store_site(const nm_batch *batch, int i, const nm_voronoi_sample *site, nm_vf scale) {
    int dimensions = batch->settings[DIMENSIONS].as.i;
    for (int channel = 0; channel < 4; channel++)
        nm_store_lane(batch, OUT_COLOR, channel, i, channel < 3 ? site->color[channel] : nm_vf_splat(1));
    for (int axis = 0; axis < 3 && batch->out[OUT_POSITION]; axis++)
        nm_store_lane(batch, OUT_POSITION, axis, i,
                      axis < dimensions ? nm_vf_divide_or_zero(site->position[axis], scale) : nm_vf_splat(0));
    if (batch->out[OUT_W])
        nm_store_vf(batch, OUT_W, i, nm_vf_divide_or_zero(site->position[dimensions - 1], scale));
}

static void sample(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_voronoi voronoi = load_voronoi(batch, i);
        nm_voronoi_sample result;
        nm_vf point[4], scale = nm_load_unpadded(batch, IN_SCALE, 0, i);
        nm_load_texture_point(point, batch, i);
        for (int axis = 0; axis < 4; axis++)
            point[axis] *= scale;
        if (voronoi.feature == NM_VORONOI_RADIUS) {
            NM_FOR_ISA(nm_voronoi_at)(&result, &voronoi, point);
            nm_store_vf(batch, OUT_RADIUS, i, result.distance);
            continue;
        }
        nm_voronoi_layers layers = {.detail =
                                        nm_vf_min(nm_load_unpadded(batch, IN_DETAIL, 0, i), nm_vf_splat(MAX_DETAIL)),
                                    .roughness = nm_load_vf(batch, IN_ROUGHNESS, i),
                                    .lacunarity = nm_load_vf(batch, IN_LACUNARITY, i),
                                    .normalize = batch->settings[NORMALIZE].as.i};
        NM_FOR_ISA(nm_voronoi_layered)(&result, &voronoi, &layers, point);
        nm_store_vf(batch, OUT_DISTANCE, i, result.distance);
        if (voronoi.wants_site)
            store_site(batch, i, &result, scale);
    }
}

NM_NODE(ShaderNodeTexVoronoi, .label = "Voronoi Texture", .description = "Distances to randomly placed sites.",
        .difference = "Detail is capped at 32.", .settings = NM_LIST(settings), .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .kernel = sample);
