#include "core/kernels/resample.h"

#include "core/base/stoppable.h"
#include "core/geometry/attributes.h"
#include "core/geometry/mix.h"
#include "core/geometry/splines.h"

#include <string.h>

// The number of points that a selected curve gets.
typedef struct sizing {
    nm_column counts, spacings; // one of them, or neither for the evaluated points
    bool keep_last_segment;
} sizing;

typedef struct resampling {
    nm_ctx *ctx;
    const nm_curves *source;
    nm_curves *result;
    const bool *cyclic;
    bool takes_all;
    // The rest is owned.
    bool *selected;
    const int32_t *evaluated_offsets;
    const float *lengths;
    // Where each new point lies between two evaluated ones; NULL if it is one of them.
    nm_int2 *pairs;
    float *factors;
} resampling;

static void resampling_end(resampling *job) {
    const void *owned[] = {job->selected, job->evaluated_offsets, job->lengths, job->pairs, job->factors};
    for (int i = 0; i < NM_COUNT_OF(owned); i++)
        nm_release(owned[i]);
}

static int64_t new_size(const resampling *job, const sizing *sizes, int curve) {
    const int32_t *evaluated = job->evaluated_offsets;
    if (!job->selected[curve])
        return job->source->offsets[curve + 1] - job->source->offsets[curve];
    if (sizes->counts.data)
        return NM_MAX(NM_AT(sizes->counts, int32_t, curve), 1);
    if (!sizes->spacings.data)
        return evaluated[curve + 1] - evaluated[curve];
    float spacing = NM_AT(sizes->spacings, float, curve);
    if (spacing == 0)
        return 1;
    int64_t fitting = (int64_t)nm_int_from_float(job->lengths[evaluated[curve + 1] - 1] / spacing) + 1;
    return NM_MAX(fitting, sizes->keep_last_segment ? 2 : 1);
}

static nm_curves *new_curves(const resampling *job, const sizing *sizes) {
    int count = job->source->size[NM_CURVE];
    int64_t total = 0;
    NM_FOR_POLLING (job->ctx, curve, count)
        total += new_size(job, sizes, curve);
    NM_AUTO nm_curves *result = nm_curves_new(job->ctx, total, count);
    nm_topology topology;
    NM_TRY(result && nm_topology_edit(job->ctx, &topology, result));
    NM_FOR_POLLING (job->ctx, curve, count)
        topology.offsets[curve + 1] = topology.offsets[curve] + (int32_t)new_size(job, sizes, curve);
    return NM_TAKE(result);
}

// Places the new points from `begin` to `end`, which all belong to one curve.
static void place_on_curve(const resampling *job, int curve, int begin, int end) {
    int first = job->evaluated_offsets[curve], size = job->evaluated_offsets[curve + 1] - first;
    int first_new = job->result->offsets[curve], count = job->result->offsets[curve + 1] - first_new;
    if (!job->selected[curve] || size == 1 || count == 1) {
        for (int i = begin; i < end; i++) {
            job->pairs[i] = (nm_int2){first, first + (size > 1)};
            job->factors[i] = 0;
        }
        return;
    }
    bool cyclic = job->cyclic && job->cyclic[curve];
    int segments = nm_segment_count(size, cyclic);
    const float *lengths = job->lengths + first;
    float total = lengths[segments - 1], step = total / (float)nm_segment_count(count, cyclic);
    nm_int2 *pairs = job->pairs, pair = {0};
    float *factors = job->factors, start = 0, per_unit = NAN; // of the segment, of which there is none yet
    for (int i = begin, segment = 0; i < end; i++) {
        float distance = NM_MIN((float)(i - first_new) * step, total), factor = (distance - start) * per_unit;
        if (!(factor < 1)) {
            segment = nm_next_segment_at_length(lengths, segment, segments, distance);
            pair = (nm_int2){first + segment, first + (segment + 1 < size ? segment + 1 : 0)};
            start = segment ? lengths[segment - 1] : 0;
            per_unit = 1 / (lengths[segment] - start);
            factor = distance >= total ? 1 : (distance - start) * per_unit;
        }
        pairs[i] = pair;
        factors[i] = factor;
    }
}

static void place_range(void *data, int begin, int end) {
    const resampling *job = data;
    const int32_t *offsets = job->result->offsets;
    for (int curve = nm_curve_containing(offsets, job->result->size[NM_CURVE], begin); offsets[curve] < end; curve++)
        place_on_curve(job, curve, NM_MAX(offsets[curve], begin), NM_MIN(offsets[curve + 1], end));
}

static bool place_points(resampling *job) {
    int count = job->result->size[NM_POINT];
    job->pairs = NM_NEW(job->ctx, nm_int2, count);
    job->factors = NM_NEW(job->ctx, float, count);
    return job->pairs && job->factors && nm_parallel_for(job->ctx, count, NM_GRAIN / 2, place_range, job);
}

// Copies the points of the curves that are selected, or of those that are not, from where `offsets` has them.
static bool copy_curves(const resampling *job, char *out, nm_type type, const char *values, const int32_t *offsets,
                        bool selected) {
    size_t size = nm_type_size(type);
    for (int curve = 0; curve < job->source->size[NM_CURVE]; curve++) {
        NM_TRY(nm_poll_at(job->ctx, curve));
        if (job->selected[curve] == selected)
            memcpy(out + job->result->offsets[curve] * size, values + offsets[curve] * size,
                   (offsets[curve + 1] - offsets[curve]) * size);
    }
    return true;
}

static bool is_listed(const nm_attribute *attribute, const char *const *names) {
    return nm_names_contain(names, attribute->name->text);
}

static const void *resample_attribute(const resampling *job, const nm_attribute *attribute) {
    nm_ctx *ctx = job->ctx;
    nm_type type = attribute->type;
    int count = job->result->size[NM_POINT];
    bool blends = !is_listed(attribute, NM_BEZIER_NAMES) && !is_listed(attribute, NM_NURBS_NAMES);
    NM_AUTO char *out = blends ? nm_alloc(ctx, count, nm_type_size(type)) : nm_array_filled(ctx, type, NULL, count);
    NM_TRY(out);
    if (blends) {
        NM_AUTO const void *evaluated = attribute == job->source->attributes
                                            ? nm_evaluated_positions(ctx, job->source)
                                            : nm_interpolate_to_evaluated(ctx, job->source, type, attribute->data);
        NM_TRY(evaluated);
        NM_TRY(job->pairs ? nm_mix_pairs(ctx, out, type, evaluated, job->pairs, job->factors, count)
                          : copy_curves(job, out, type, evaluated, job->evaluated_offsets, true));
    }
    NM_TRY(job->takes_all || copy_curves(job, out, type, attribute->data, job->source->offsets, false));
    return NM_TAKE(out);
}

static bool carry_attributes(const resampling *job) {
    nm_ctx *ctx = job->ctx;
    nm_curves *result = job->result;
    NM_TRY(nm_attributes_gather(ctx, result, NM_CURVE, job->source, NM_CURVE, NULL, NULL));
    int8_t *types = nm_attribute_edit(ctx, result, "curve_type", NM_CURVE, NM_INT8);
    NM_TRY(types);
    NM_FOR_POLLING (ctx, curve, result->size[NM_CURVE])
        if (job->selected[curve])
            types[curve] = NM_POLY;

    bool has_bezier = nm_curves_any_is(result, NM_BEZIER), has_nurbs = nm_curves_any_is(result, NM_NURBS);
    NM_EACH_ATTRIBUTE (attribute, job->source) {
        bool is_unused = (!has_bezier && is_listed(attribute, NM_BEZIER_NAMES)) ||
                         (!has_nurbs && is_listed(attribute, NM_NURBS_NAMES));
        if (attribute->domain == NM_POINT && !is_unused)
            NM_TRY(nm_attribute_put(ctx, result, attribute->name, NM_POINT, attribute->type,
                                    resample_attribute(job, attribute)));
    }
    return nm_component_inherit(ctx, result, job->source);
}

// Custom knots stay with the curves that stay as they are.
static bool carry_knots(const resampling *job) {
    if (!job->source->custom_knots)
        return true;
    NM_AUTO int32_t *kept = NM_NEW(job->ctx, int32_t, job->result->size[NM_CURVE]);
    NM_TRY(kept);
    for (int curve = 0; curve < job->result->size[NM_CURVE]; curve++)
        kept[curve] = job->selected[curve] ? -1 : curve;
    return nm_curves_gather_knots(job->ctx, job->result, job->source, kept);
}

static void normalize_range(void *data, int begin, int end) {
    nm_float3 *vectors = data;
    for (int i = begin; i < end; i++)
        vectors[i] = nm_normalize(vectors[i]);
}

// Takes the unit vectors on the evaluated points.
static const nm_float3 *resample_directions(const resampling *job, const nm_float3 *directions) {
    NM_AUTO const nm_float3 *evaluated = directions;
    if (!evaluated || !job->pairs)
        return NM_TAKE(evaluated);
    int count = job->result->size[NM_POINT];
    NM_AUTO nm_float3 *out = NM_NEW(job->ctx, nm_float3, count);
    NM_TRY(out && nm_mix_pairs(job->ctx, out, NM_VECTOR, evaluated, job->pairs, job->factors, count) &&
           nm_parallel_for(job->ctx, count, NM_GRAIN, normalize_range, out));
    return NM_TAKE(out);
}

static bool carry_frames(const resampling *job, nm_frames *frames) {
    return (frames->tangents = resample_directions(job, nm_evaluated_tangents(job->ctx, job->source))) &&
           (frames->normals = resample_directions(job, nm_evaluated_normals(job->ctx, job->source)));
}

static nm_curves *resample(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection, sizing sizes,
                           nm_frames *frames) {
    __attribute__((cleanup(resampling_end)))
    resampling job = {ctx, curves, .cyclic = nm_attribute_data(curves, "cyclic", NM_CURVE, NM_BOOL)};
    job.takes_all = selection->count == curves->size[NM_CURVE];
    bool is_even = sizes.counts.data || sizes.spacings.data;
    NM_TRY(job.selected = NM_NEW_ZEROED(ctx, bool, curves->size[NM_CURVE]));
    NM_TRY(job.evaluated_offsets = nm_evaluated_offsets(ctx, curves));
    NM_TRY(!is_even || (job.lengths = nm_evaluated_lengths(ctx, curves)));
    for (int i = 0; i < selection->count; i++)
        job.selected[nm_mask_at(selection, i)] = true;

    NM_AUTO nm_curves *result = job.result = new_curves(&job, &sizes);
    NM_TRY(result && (!is_even || place_points(&job)) && carry_attributes(&job) && carry_knots(&job));
    NM_TRY(!frames || carry_frames(&job, frames));
    return NM_TAKE(result);
}

nm_curves *nm_resample_evaluated(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection) {
    return resample(ctx, curves, selection, (sizing){0}, NULL);
}

nm_curves *nm_resample_to_count(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection, nm_column counts) {
    return resample(ctx, curves, selection, (sizing){.counts = counts}, NULL);
}

nm_curves *nm_resample_to_length(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection, nm_column lengths,
                                 bool keep_last_segment) {
    return resample(ctx, curves, selection, (sizing){.spacings = lengths, .keep_last_segment = keep_last_segment},
                    NULL);
}

nm_curves *nm_resample_with_frames(nm_ctx *ctx, nm_frames *frames, const nm_curves *curves, nm_column counts,
                                   nm_column lengths) {
    return resample(ctx, curves, &(nm_mask){NULL, curves->size[NM_CURVE]}, (sizing){counts, lengths}, frames);
}
