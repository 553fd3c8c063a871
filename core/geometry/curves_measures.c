#include "core/geometry/curves_measures.h"

#include "core/base/parallel.h"
#include "core/geometry/attributes.h"
#include "core/geometry/splines.h"

#include <string.h>

// A NURBS curve does not pass through its control points, which get the frames of the polyline through them, untilted.
static nm_curves *with_nurbs_as_poly(nm_ctx *ctx, const nm_curves *curves) {
    if (!nm_curves_any_is(curves, NM_NURBS))
        return nm_retain(curves);
    NM_AUTO nm_curves *copy = nm_component_copy(ctx, curves);
    NM_TRY(copy);
    int8_t *types = nm_attribute_edit(ctx, copy, "curve_type", NM_CURVE, NM_INT8);
    float *tilts = nm_attribute_find(copy, "tilt") ? nm_attribute_edit(ctx, copy, "tilt", NM_POINT, NM_FLOAT) : NULL;
    NM_TRY(!nm_failed(ctx));
    for (int i = 0; i < copy->size[NM_CURVE]; i++) {
        if (types[i] != NM_NURBS)
            continue;
        types[i] = NM_POLY;
        if (tilts)
            memset(tilts + copy->offsets[i], 0, (size_t)(copy->offsets[i + 1] - copy->offsets[i]) * sizeof(float));
    }
    return NM_TAKE(copy);
}

typedef struct picking {
    nm_curve_view view;
    const int32_t *offsets;
    const nm_float3 *evaluated;
    // These two are NULL where absent, and for tangents.
    const int8_t *normal_modes;
    const nm_float3 *free_normals;
    nm_float3 *out;
} picking;

NM_INLINE int points_to_next(const nm_curve_view *view, nm_curve curve, int point) {
    if (curve.type == NM_BEZIER)
        return nm_bezier_segment_size(view, curve, point);
    return curve.type == NM_CATMULL_ROM ? curve.resolution : 1;
}

static void pick_range(void *data, int begin, int end) {
    const picking *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        nm_float3 *out = job->out + curve.first;
        bool is_given = curve.type == NM_NURBS && job->normal_modes && job->normal_modes[i] == NM_FREE_NORMALS;
        int64_t at = job->offsets[i];
        for (int point = 0; point < curve.size; at += points_to_next(&job->view, curve, point++)) {
            if (is_given)
                out[point] = job->free_normals ? job->free_normals[curve.first + point] : (nm_float3){0, 0, 1};
            else
                out[point] = job->evaluated[at];
        }
    }
}

typedef const nm_float3 *direction_finder(nm_ctx *ctx, const nm_curves *curves);

static const nm_float3 *pick_directions(nm_ctx *ctx, const nm_curves *curves, direction_finder *find, picking job) {
    if (nm_curves_all_are(curves, NM_POLY))
        return find(ctx, curves);
    int count = curves->size[NM_CURVE], points = curves->size[NM_POINT];
    NM_AUTO nm_curves *through_points = with_nurbs_as_poly(ctx, curves);
    NM_TRY(through_points);
    NM_AUTO const nm_float3 *evaluated = job.evaluated = find(ctx, through_points);
    NM_AUTO const int32_t *offsets = job.offsets = nm_evaluated_offsets(ctx, through_points);
    NM_AUTO nm_float3 *out = job.out = NM_NEW(ctx, nm_float3, points);
    job.view = nm_curve_view_of(curves);
    NM_TRY(evaluated && offsets && out && nm_parallel_for(ctx, count, nm_curve_grain(count, points), pick_range, &job));
    return NM_TAKE(out);
}

const nm_float3 *nm_curve_point_normals(nm_ctx *ctx, const nm_curves *curves) {
    picking job = {.normal_modes = nm_attribute_data(curves, "normal_mode", NM_CURVE, NM_INT8),
                   .free_normals = nm_attribute_data(curves, "custom_normal", NM_POINT, NM_VECTOR)};
    return pick_directions(ctx, curves, nm_evaluated_normals, job);
}

const nm_float3 *nm_curve_point_tangents(nm_ctx *ctx, const nm_curves *curves) {
    return pick_directions(ctx, curves, nm_evaluated_tangents, (picking){0});
}

typedef struct measuring {
    nm_curve_view view;
    const int32_t *offsets;
    const float *lengths;
    bool as_factors;
    float *out;
} measuring;

// The points of a curve without length are spread evenly.
static void lengths_to_factors(float *lengths, int count, float total) {
    float scale = total > 0 ? 1 / total : 0, step = count > 1 ? 1 / (float)(count - 1) : 0;
    for (int i = 0; i < count; i++)
        lengths[i] = total > 0 ? lengths[i] * scale : (float)i * step;
}

static void measure_range(void *data, int begin, int end) {
    const measuring *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        float *out = job->out + curve.first;
        int64_t at = job->offsets[i];
        for (int point = 0; point < curve.size; at += points_to_next(&job->view, curve, point++))
            out[point] = point ? job->lengths[at - 1] : 0;
        if (job->as_factors && curve.size)
            lengths_to_factors(out, curve.size, job->lengths[job->offsets[i + 1] - 1]);
    }
}

const float *nm_curve_point_lengths(nm_ctx *ctx, const nm_curves *curves, bool as_factors) {
    int count = curves->size[NM_CURVE], points = curves->size[NM_POINT];
    NM_AUTO nm_curves *through_points = with_nurbs_as_poly(ctx, curves);
    NM_TRY(through_points);
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(ctx, through_points);
    NM_AUTO const float *lengths = nm_evaluated_lengths(ctx, through_points);
    NM_AUTO float *out = NM_NEW(ctx, float, points);
    measuring job = {nm_curve_view_of(curves), offsets, lengths, as_factors, out};
    NM_TRY(offsets && lengths && out &&
           nm_parallel_for(ctx, count, nm_curve_grain(count, points), measure_range, &job));
    return NM_TAKE(out);
}

float *nm_curve_lengths(nm_ctx *ctx, const nm_curves *curves) {
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(ctx, curves);
    NM_AUTO const float *lengths = nm_evaluated_lengths(ctx, curves);
    float *out = offsets && lengths ? NM_NEW(ctx, float, curves->size[NM_CURVE]) : NULL;
    for (int i = 0; out && i < curves->size[NM_CURVE]; i++)
        out[i] = offsets[i] < offsets[i + 1] ? lengths[offsets[i + 1] - 1] : 0;
    return out;
}

float *nm_curve_running_lengths(nm_ctx *ctx, const nm_curves *curves) {
    NM_AUTO const float *lengths = nm_curve_lengths(ctx, curves);
    float *out = lengths ? NM_NEW(ctx, float, (int64_t)curves->size[NM_CURVE] + 1) : NULL;
    for (int i = 0; out && i <= curves->size[NM_CURVE]; i++)
        out[i] = i ? out[i - 1] + lengths[i - 1] : 0;
    return out;
}
