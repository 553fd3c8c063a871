#include "core/kernels/curve_parts.h"

#include "core/geometry/mix.h"

#include <string.h>

bool *nm_curve_flags(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection) {
    bool *flags = NM_NEW_ZEROED(ctx, bool, curves->size[NM_CURVE]);
    for (int i = 0; flags && i < selection->count; i++)
        flags[nm_mask_at(selection, i)] = true;
    return flags;
}

nm_curves *nm_curves_resized(nm_ctx *ctx, const nm_curves *source, int32_t *sizes) {
    int count = source->size[NM_CURVE];
    NM_TRY(nm_sizes_to_offsets(ctx, sizes, count, "points"));
    NM_AUTO nm_curves *result = nm_curves_new(ctx, sizes[count], count);
    NM_TRY(result);
    nm_topology_replace(result, &result->offsets, nm_retain(sizes));
    NM_TRY(nm_attributes_gather(ctx, result, NM_CURVE, source, NM_CURVE, NULL, NULL) &&
           nm_component_inherit(ctx, result, source));
    return NM_TAKE(result);
}

bool nm_curves_keep_knots(nm_ctx *ctx, nm_curves *result, const nm_curves *source) {
    if (!source->custom_knots || !nm_attribute_find(result, "knots_mode"))
        return true;
    int8_t *modes = nm_attribute_edit(ctx, result, "knots_mode", NM_CURVE, NM_INT8);
    NM_AUTO int32_t *kept = NM_NEW(ctx, int32_t, result->size[NM_CURVE]);
    NM_TRY(modes && kept);
    nm_curve_view before = nm_curve_view_of(source), after = nm_curve_view_of(result);
    for (int i = 0; i < result->size[NM_CURVE]; i++) {
        kept[i] = nm_custom_knot_count(&before, i) == nm_custom_knot_count(&after, i) ? i : -1;
        if (kept[i] < 0 && modes[i] == NM_KNOTS_CUSTOM)
            modes[i] = NM_KNOTS_UNIFORM;
    }
    return nm_curves_gather_knots(ctx, result, source, kept);
}

static void remove_all(nm_curves *curves, const char *const *names) {
    for (; *names; names++)
        nm_attribute_remove(curves, *names);
}

void nm_curves_drop_unused(nm_curves *curves) {
    if (!nm_curves_any_is(curves, NM_BEZIER))
        remove_all(curves, NM_BEZIER_NAMES);
    if (!nm_curves_any_is(curves, NM_NURBS))
        remove_all(curves, NM_NURBS_NAMES);
    if (nm_curves_all_are(curves, NM_POLY))
        nm_attribute_remove(curves, "resolution");
}

bool nm_handles_edit(nm_ctx *ctx, nm_handles *out, nm_curves *curves) {
    *out =
        (nm_handles){nm_positions_edit(ctx, curves), nm_attribute_edit(ctx, curves, "handle_left", NM_POINT, NM_VECTOR),
                     nm_attribute_edit(ctx, curves, "handle_right", NM_POINT, NM_VECTOR),
                     nm_attribute_edit(ctx, curves, "handle_type_left", NM_POINT, NM_INT8),
                     nm_attribute_edit(ctx, curves, "handle_type_right", NM_POINT, NM_INT8)};
    return !nm_failed(ctx);
}

typedef struct blending {
    nm_curve_view view;
    const nm_curves *result;
    nm_point_origins origins;
    bool is_linear; // on every curve
    nm_type type;
    const char *values;
    bool copies_only;
    char *out;
} blending;

static void blend_run(const blending *job, nm_curve curve, int begin, int end) {
    size_t size = nm_type_size(job->type);
    if (curve.type != NM_CATMULL_ROM) {
        nm_mix_few_pairs(job->out + begin * size, job->type, job->values, job->origins.pairs + begin,
                         job->origins.factors + begin, end - begin);
        return;
    }
    int32_t points[4];
    int segment = job->origins.pairs[begin].x - curve.first;
    (job->origins.wraps_short_loops ? nm_catmull_rom_neighbours : nm_catmull_rom_points)(points, curve, segment);
    for (int i = begin; i < end; i++) {
        float basis[4];
        nm_catmull_rom_basis(basis, job->origins.factors[i]);
        nm_mix_four(job->out + i * size, job->type, job->values, points, basis);
    }
}

// Works in runs: of copies of successive points, or of blends within one segment.
static void blend_on_curve(const blending *job, nm_curve curve, int begin, int end) {
    size_t size = nm_type_size(job->type);
    const nm_int2 *pairs = job->origins.pairs;
    for (int first = begin, next; first < end; first = next) {
        nm_int2 pair = pairs[first];
        int step = pair.x == pair.y || job->copies_only;
        for (next = first + 1; next < end; next++) {
            int ahead = step * (next - first);
            if (pairs[next].x - ahead != pair.x || pairs[next].y - ahead != pair.y)
                break;
        }
        if (step)
            memcpy(job->out + first * size, job->values + pair.x * size, (next - first) * size);
        else
            blend_run(job, curve, first, next);
    }
}

static void blend_curves(const blending *job, int begin, int end) {
    const int32_t *offsets = job->result->offsets;
    for (int curve = nm_curve_containing(offsets, job->result->size[NM_CURVE], begin); offsets[curve] < end; curve++)
        blend_on_curve(job, nm_curve_at(&job->view, curve), NM_MAX(offsets[curve], begin),
                       NM_MIN(offsets[curve + 1], end));
}

// Runs are often a few points long, so the common types go point by point.
NM_INLINE void blend_floats(const blending *job, size_t width, int begin, int end) {
    const nm_point_origins origins = job->origins;
    const float *values = (const float *)job->values;
    float *restrict out = (float *)job->out + width * begin;
    for (int i = begin; i < end; i++, out += width) {
        const float *from = values + width * origins.pairs[i].x, *to = values + width * origins.pairs[i].y;
        if (from == to) {
            memcpy(out, from, width * sizeof *out);
            continue;
        }
#pragma GCC unroll 3
        for (size_t axis = 0; axis < width; axis++)
            out[axis] = from[axis] * (1 - origins.factors[i]) + to[axis] * origins.factors[i];
    }
}

static void copy_bytes(const blending job, int begin, int end) {
    for (int i = begin; i < end; i++)
        job.out[i] = job.values[job.origins.pairs[i].x];
}

static void blend_range(void *data, int begin, int end) {
    const blending *job = data;
    if (job->copies_only && job->type == NM_INT8)
        copy_bytes(*job, begin, end);
    else if (job->is_linear && job->type == NM_VECTOR)
        blend_floats(job, 3, begin, end);
    else if (job->is_linear && job->type == NM_FLOAT)
        blend_floats(job, 1, begin, end);
    else
        blend_curves(job, begin, end);
}

bool nm_blend_curve_attribute(nm_ctx *ctx, nm_curves *result, const nm_curves *source, const nm_attribute *attribute,
                              nm_point_origins origins) {
    int count = result->size[NM_POINT];
    blending job = {nm_curve_view_of(source),
                    result,
                    origins,
                    !nm_curves_any_is(source, NM_CATMULL_ROM),
                    attribute->type,
                    attribute->data,
                    nm_is_handle_type(attribute),
                    nm_alloc(ctx, count, nm_type_size(attribute->type))};
    return nm_attribute_put(ctx, result, attribute->name, NM_POINT, job.type, job.out) &&
           nm_parallel_for(ctx, count, NM_GRAIN / 4, blend_range, &job);
}
