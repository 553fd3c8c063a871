#include "core/geometry/curves_measures.h"
#include "core/geometry/mix.h"
#include "core/geometry/splines.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { MODE_FACTOR, MODE_LENGTH };
enum { SETTING_MODE, SETTING_ALL_CURVES, SETTING_DATA_TYPE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("FACTOR", "LENGTH")},
    [SETTING_ALL_CURVES] = {"use_all_curves", NM_BOOL},
    [SETTING_DATA_TYPE] = {"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}},
};
enum { IN_CURVES, IN_VALUE, IN_FACTOR, IN_LENGTH, IN_INDEX };
static const nm_socket inputs[] = {
    [IN_CURVES] = {"Curves", NM_GEOMETRY},
    [IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
    [IN_FACTOR] = {"Factor", NM_FLOAT, .when = "mode=FACTOR", .field = true},
    [IN_LENGTH] = {"Length", NM_FLOAT, .when = "mode=LENGTH", .field = true},
    [IN_INDEX] = {"Curve Index", NM_INT, .when = "use_all_curves=false", .field = true},
};
enum { OUT_VALUE, OUT_POSITION, OUT_TANGENT, OUT_NORMAL, OUT_COUNT };
static const nm_socket outputs[] = {
    [OUT_VALUE] = {"Value", .type_from = "data_type"},
    [OUT_POSITION] = {"Position", NM_VECTOR},
    [OUT_TANGENT] = {"Tangent", NM_VECTOR},
    [OUT_NORMAL] = {"Normal", NM_VECTOR},
};

// Owns all of its arrays.
typedef struct sampler {
    int curves;
    bool by_factor;
    const bool *cyclic;
    const int32_t *offsets; // of the evaluated points
    const float *lengths;
    const float *running_lengths; // where all curves are sampled as one
    nm_type types[OUT_COUNT];
    const void *evaluated[OUT_COUNT]; // NULL where the output is not wanted
} sampler;

static void release_sampler(void *block) {
    sampler *s = block;
    const void *owned[] = {s->cyclic, s->offsets, s->lengths, s->running_lengths};
    for (int i = 0; i < NM_COUNT_OF(owned); i++)
        nm_release(owned[i]);
    for (int i = 0; i < OUT_COUNT; i++)
        nm_release(s->evaluated[i]);
}

static float within(float distance, float total) {
    return NM_CLAMP(distance, 0, total);
}

// The evaluated points that a sample lies between, and how far from the first. False if there is no such curve.
static bool locate(const sampler *s, nm_int2 *pair, float *factor, int curve, float distance) {
    bool by_factor = s->by_factor;
    if (s->running_lengths) {
        float total = s->running_lengths[s->curves];
        distance = within(by_factor ? distance * total : distance, total);
        curve = isnan(distance) ? -1 : nm_segment_at_length(s->running_lengths + 1, 0, s->curves, distance);
        distance -= s->running_lengths[NM_MAX(curve, 0)];
        by_factor = false;
    }
    *pair = (nm_int2){0};
    *factor = 0;
    if (curve < 0 || curve >= s->curves)
        return false;
    int first = s->offsets[curve], size = s->offsets[curve + 1] - first;
    *pair = (nm_int2){first, first};
    if (size == 1)
        return true;
    float total = s->lengths[first + size - 1];
    nm_curve_place place = nm_place_at_length(s->lengths + first, nm_segment_count(size, s->cyclic && s->cyclic[curve]),
                                              within(by_factor ? distance * total : distance, total));
    *pair = (nm_int2){first + place.segment, place.segment + 1 < size ? first + place.segment + 1 : first};
    *factor = place.factor;
    return true;
}

enum { CHUNK = 64 };

typedef struct chunk {
    int first, count;
    nm_int2 pairs[CHUNK];
    float factors[CHUNK];
    bool found[CHUNK];
} chunk;

static void sample_output(const nm_batch *batch, const chunk *samples, int output) {
    const sampler *s = batch->data;
    nm_type type = s->types[output];
    union {
        nm_mat4 matrices[CHUNK];
        nm_float3 vectors[CHUNK];
        bool flags[CHUNK];
        uint32_t words[CHUNK * 16];
    } mixed;
    nm_mix_few_pairs(&mixed, type, s->evaluated[output], samples->pairs, samples->factors, samples->count);
    for (int i = 0; i < samples->count && (output == OUT_TANGENT || output == OUT_NORMAL); i++)
        mixed.vectors[i] = nm_normalize(mixed.vectors[i]);
    const uint32_t *missing = nm_type_default(type == NM_BOOL ? NM_INT : type);
    for (int lane = 0, lanes = nm_types[type].lanes; lane < lanes; lane++) {
        uint32_t *out = (uint32_t *)batch->out[output][lane] + samples->first;
        for (int i = 0; i < samples->count; i++)
            out[i] = !samples->found[i] ? missing[lane]
                     : type == NM_BOOL  ? mixed.flags[i]
                                        : mixed.words[i * lanes + lane];
    }
}

static void sample(const nm_batch *batch) {
    const sampler *s = batch->data;
    const float *distances = batch->in[0][0];
    const int32_t *curves = batch->in[1][0];
    chunk samples;
    for (samples.first = 0; samples.first < batch->count; samples.first += CHUNK) {
        samples.count = NM_MIN(batch->count - samples.first, CHUNK);
        for (int i = 0, at = samples.first; i < samples.count; i++, at++)
            samples.found[i] = locate(s, &samples.pairs[i], &samples.factors[i], curves[at], distances[at]);
        for (int output = 0; output < OUT_COUNT; output++) {
            if (s->evaluated[output] && batch->wanted >> output & 1)
                sample_output(batch, &samples, output);
        }
    }
}

static const void *evaluate_output(nm_call *call, const nm_curves *curves, int output) {
    nm_ctx *ctx = call->ctx;
    if (output == OUT_POSITION)
        return nm_evaluated_positions(ctx, curves);
    if (output != OUT_VALUE)
        return output == OUT_TANGENT ? nm_evaluated_tangents(ctx, curves) : nm_evaluated_normals(ctx, curves);
    nm_scope points = nm_scope_of(curves, NM_POINT);
    NM_AUTO const void *values = nm_evaluate_array(ctx, &points, nm_in(call, IN_VALUE));
    return values ? nm_interpolate_to_evaluated(ctx, curves, nm_in(call, IN_VALUE)->type, values) : NULL;
}

static sampler *sampler_new(nm_call *call, const nm_curves *curves) {
    nm_ctx *ctx = call->ctx;
    NM_AUTO sampler *s = nm_alloc_object(ctx, sizeof *s, release_sampler);
    NM_TRY(s);
    s->curves = curves->size[NM_CURVE];
    s->by_factor = nm_setting_int(call, SETTING_MODE) == MODE_FACTOR;
    s->cyclic = nm_retain(nm_attribute_data(curves, "cyclic", NM_CURVE, NM_BOOL));
    NM_TRY((s->offsets = nm_evaluated_offsets(ctx, curves)) && (s->lengths = nm_evaluated_lengths(ctx, curves)));
    bool joins_curves = nm_setting_int(call, SETTING_ALL_CURVES) && s->curves > 1;
    NM_TRY(!joins_curves || (s->running_lengths = nm_curve_running_lengths(ctx, curves)));
    for (int output = 0; output < OUT_COUNT; output++) {
        if (!nm_wanted(call, output))
            continue;
        s->types[output] = output == OUT_VALUE ? nm_setting_int(call, SETTING_DATA_TYPE) : NM_VECTOR;
        NM_TRY(s->evaluated[output] = evaluate_output(call, curves, output));
    }
    return NM_TAKE(s);
}

static bool run(nm_call *call) {
    const nm_geometry *geometry = nm_in_geometry(call, IN_CURVES);
    nm_warn_unsupported(call, geometry, NM_CURVES_PART);
    if (nm_part(geometry, NM_INSTANCES))
        nm_warn(call, NM_SEVERITY_INFO, "Instances in input geometry are ignored");
    const nm_curves *curves = nm_part(geometry, NM_CURVES);
    if (!curves)
        return true;
    NM_AUTO const sampler *s = sampler_new(call, curves);
    NM_TRY(s);
    bool has_index = !s->running_lengths && s->curves > 1;
    const nm_value *where[] = {nm_in(call, s->by_factor ? IN_FACTOR : IN_LENGTH),
                               has_index ? nm_in(call, IN_INDEX) : &NM_VALUE(NM_INT, i, 0)};
    nm_function function = {sample, .data = s, .input_count = 2, .output_count = OUT_COUNT, .output_types = s->types};
    return nm_apply(call->ctx, call->outputs, &function, where);
}

NM_NODE(GeometryNodeSampleCurve, .label = "Sample Curve",
        .description = "Gives the position, the direction and a field's value at a place along a curve.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
