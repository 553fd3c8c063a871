// Sparse Gabor convolution (Lagae et al., "Procedural Noise using Sparse Gabor Convolution"), with a fixed number of
// impulses of random sign in each cell (Tavernier et al., "Making Gabor Noise Fast and Normalized"), summed as complex
// numbers to give a phase and an intensity (Tricard et al., "Procedural Phasor Noise").
#include "core/base/simd_arctangent.h"
#include "core/kernels/hash_vector.h"
#include "core/nodes/texture/texture.h"

static const nm_setting settings[] = {{"gabor_type", NM_MENU, NM_OPTIONS([2] = "2D", "3D"), {.i = 2}}};

enum { IN_VECTOR, IN_SCALE, IN_FREQUENCY, IN_ANISOTROPY, IN_ANGLE, IN_DIRECTION };
static const nm_socket inputs[] = {
    [IN_VECTOR] = {"Vector", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION},
    [IN_SCALE] = {"Scale", NM_FLOAT, {.f = 5}},
    [IN_FREQUENCY] = {"Frequency", NM_FLOAT, {.f = 2}},
    [IN_ANISOTROPY] = {"Anisotropy", NM_FLOAT, {.f = 1}},
    [IN_ANGLE] = {"Orientation 2D", NM_FLOAT, {.f = (float)M_PI_4}, "Orientation", .when = "gabor_type=2D"},
    [IN_DIRECTION] = {"Orientation 3D",
                      NM_VECTOR,
                      {.vector = {(float)M_SQRT2, (float)M_SQRT2, 0}},
                      "Orientation",
                      .when = "gabor_type=3D"},
};
enum { OUT_VALUE, OUT_PHASE, OUT_INTENSITY };
static const nm_socket outputs[] = {
    [OUT_VALUE] = {"Value", NM_FLOAT}, [OUT_PHASE] = {"Phase", NM_FLOAT}, [OUT_INTENSITY] = {"Intensity", NM_FLOAT}};

enum { IMPULSES = 8 };
// What an impulse draws, each from a seed of its own.
enum { DRAW_DIRECTION, DRAW_PLACE, DRAW_SIGN, DRAWS };

static const float half_turn = (float)M_PI;

typedef struct waves {
    int dimensions;
    nm_vf frequency;
    nm_vf isotropy;
    nm_vf azimuth, inclination;
    nm_vf direction[3]; // of every impulse, where there is no isotropy
} waves;

typedef struct phasor {
    nm_vf real, imaginary;
} phasor;

// Of a cell, whose coordinates are followed by room for the seed.
NM_INLINE nm_vf draw(nm_vf *cell, int dimensions, int seed, int channel) {
    cell[dimensions] = nm_vf_splat((float)seed);
    if (dimensions == 2 && channel == 1)
        return nm_white_noise((nm_vf[]){cell[2], cell[0], cell[1]}, 3, 0);
    return nm_white_noise(cell, dimensions + 1, channel);
}

NM_INLINE void point_along(nm_vf *direction, int dimensions, nm_vf azimuth, nm_vf inclination) {
    nm_vf across = dimensions == 3 ? nm_vf_sin(inclination) : nm_vf_splat(1);
    direction[0] = across * nm_vf_cos(azimuth);
    direction[1] = across * nm_vf_sin(azimuth);
    direction[2] = dimensions == 3 ? nm_vf_cos(inclination) : nm_vf_splat(0);
}

// A Gaussian under a Hann window, for squared distances below 1. The exponential is the fourth power of a short series.
NM_INLINE nm_vf envelope(nm_vf squared) {
    nm_vf x = squared * (-half_turn / 4), root = nm_vf_splat(1);
    for (int term = 9; term > 0; term--)
        root = 1 + x * (1.f / (float)term) * root;
    return (root * root) * (root * root) * (0.5f + 0.5f * nm_vf_cos(half_turn * squared));
}

NM_INLINE void add_impulse(phasor *sum, const waves *w, int dimensions, nm_vf *cell, const nm_vf *within, int seed) {
    nm_vf offset[3], squared = {0};
    for (int axis = 0; axis < dimensions; axis++) {
        offset[axis] = within[axis] - draw(cell, dimensions, seed + DRAW_PLACE, axis);
        squared += offset[axis] * offset[axis];
    }
    nm_vi reached = ~(squared >= 1);
    if (!nm_vi_any(reached))
        return;
    nm_vf direction[3] = {w->direction[0], w->direction[1], w->direction[2]}, along = {0};
    if (nm_vi_any(w->isotropy != 0)) {
        nm_vf first = draw(cell, dimensions, seed + DRAW_DIRECTION, 0);
        nm_vf turn = dimensions == 2 ? first - 0.5f : draw(cell, dimensions, seed + DRAW_DIRECTION, 1);
        point_along(direction, dimensions, w->azimuth + turn * half_turn * w->isotropy,
                    w->inclination + first * half_turn * w->isotropy);
        for (int axis = 0; axis < dimensions; axis++)
            direction[axis] = nm_vf_select(w->isotropy != 0, direction[axis], w->direction[axis]);
    }
    for (int axis = 0; axis < dimensions; axis++)
        along += offset[axis] * direction[axis];
    nm_vf angle = 2 * half_turn * w->frequency * along, weight = envelope(squared);
    weight = nm_vf_select(draw(cell, dimensions, seed + DRAW_SIGN, 0) < 0.5f, -weight, weight);
    sum->real += nm_vf_keep(reached, weight * nm_vf_cos(angle));
    sum->imaginary += nm_vf_keep(reached, weight * nm_vf_sin(angle));
}

NM_INLINE phasor sum_around(const waves *w, int dimensions, const nm_vf *point) {
    phasor sum = {0};
    for (int neighbour = 0; neighbour < (dimensions == 2 ? 9 : 27); neighbour++) {
        nm_vf cell[4], within[3];
        for (int axis = 0, digits = neighbour; axis < dimensions; axis++, digits /= 3) {
            nm_vf own = nm_vf_floor(point[axis]);
            cell[axis] = own + (float)(digits % 3 - 1);
            within[axis] = (point[axis] - own) - (float)(digits % 3 - 1);
        }
        for (int impulse = 0; impulse < IMPULSES; impulse++)
            add_impulse(&sum, w, dimensions, cell, within, impulse * DRAWS);
    }
    return sum;
}

static void aim(waves *w, const nm_batch *batch, int i) {
    w->azimuth = nm_load_unpadded(batch, IN_ANGLE, 0, i);
    point_along(w->direction, 2, w->azimuth, w->inclination);
    for (int lane = 0; w->dimensions == 3 && lane < NM_MIN(NM_WIDTH, batch->count - i); lane++) {
        nm_float3 unit = nm_normalize(NM_GET(batch, IN_DIRECTION, nm_float3, i + lane));
        float flat = sqrtf(unit.x * unit.x + unit.y * unit.y);
        w->inclination[lane] = acosf(unit.z);
        w->azimuth[lane] = (float)((unit.y > 0) - (unit.y < 0)) * acosf(unit.x / flat);
        w->direction[0][lane] = unit.x, w->direction[1][lane] = unit.y, w->direction[2][lane] = unit.z;
    }
}

static void sample(const nm_batch *batch) {
    int dimensions = batch->settings[0].as.i;
    // Six standard deviations of the sum.
    float range = dimensions == 2 ? 6 : 6 / sqrtf((float)M_SQRT2);
    NM_EACH_VECTOR (i, batch) {
        nm_vf point[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = nm_load_unpadded(batch, IN_VECTOR, axis, i) * nm_load_unpadded(batch, IN_SCALE, 0, i);
        nm_vf isotropy = 1 - nm_vf_clamp(nm_load_vf(batch, IN_ANISOTROPY, i), 0, 1);
        waves w = {dimensions, nm_vf_max(nm_load_unpadded(batch, IN_FREQUENCY, 0, i), nm_vf_splat(0.001f)),
                   nm_vf_keep(nm_vi_lane_numbers() < batch->count - i, isotropy)};
        aim(&w, batch, i);
        phasor sum = dimensions == 2 ? sum_around(&w, 2, point) : sum_around(&w, 3, point);
        nm_store_vf(batch, OUT_VALUE, i, sum.imaginary / range * 0.5f + 0.5f);
        nm_store_vf(batch, OUT_INTENSITY, i, nm_vf_sqrt(sum.real * sum.real + sum.imaginary * sum.imaginary) / range);
        if (nm_is_wanted(batch, OUT_PHASE)) {
            nm_vf phase = nm_vf_atan2(sum.imaginary, sum.real);
            nm_store_vf(batch, OUT_PHASE, i, (phase + half_turn) / (2 * half_turn));
        }
    }
}

NM_NODE(ShaderNodeTexGabor, .label = "Gabor Texture", .description = "Noise of interleaved bands with a direction.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = sample);
