#include "core/base/transform.h"
#include "core/kernels/curve_parts.h"

typedef struct corner {
    nm_float3 back, ahead; // unit directions to its neighbours
    float angle;           // by which the curve turns
    float reach;           // how far away an arc starts, for each unit of its radius
} corner;

typedef struct filleting {
    nm_ctx *ctx;
    nm_curve_view view;
    nm_fillet_options options;
    int32_t *offsets; // of the result
    int32_t *origins; // the corner that each new point comes from
    corner *corners;
    nm_handles out; // without Bézier curves, only the positions
} filleting;

static int point_before(nm_curve curve, int point) {
    return point > curve.first ? point - 1 : curve.first + curve.size - 1;
}

static int point_after(nm_curve curve, int point) {
    return point + 1 < curve.first + curve.size ? point + 1 : curve.first;
}

static bool is_end(nm_curve curve, int point) {
    return !curve.cyclic && (point == curve.first || point == curve.first + curve.size - 1);
}

NM_INLINE nm_float3 direction(const filleting *job, int from, int to) {
    return nm_normalize(nm_sub(job->view.positions[to], job->view.positions[from]));
}

NM_INLINE int64_t arc_size(const filleting *job, nm_curve curve, int point) {
    if (is_end(curve, point) || NM_AT(job->options.radii, float, point) == 0)
        return 1;
    return job->options.counts.data ? (int64_t)NM_MAX(NM_AT(job->options.counts, int32_t, point), 0) + 1 : 2;
}

// A corner stays sharp where the curve doubles back, or repeats a point.
NM_INLINE corner measure_corner(const filleting *job, nm_curve curve, int point) {
    corner found = {direction(job, point, point_before(curve, point)),
                    direction(job, point, point_after(curve, point))};
    if (is_end(curve, point) || (nm_is_zero(nm_cross(found.back, found.ahead)) && nm_dot(found.back, found.ahead) >= 0))
        return found;
    found.angle = (float)(NM_PI - nm_angle_between(found.back, found.ahead));
    found.reach = tanf(found.angle / 2);
    return found;
}

static void measure_range(void *data, int begin, int end) {
    const filleting *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        int64_t size = 0;
        for (int point = curve.first; point < curve.first + curve.size; point++) {
            if (!nm_poll_at(job->ctx, point))
                return;
            size += arc_size(job, curve, point);
            job->corners[point] = measure_corner(job, curve, point);
        }
        if (size > INT32_MAX && !nm_check_count(job->ctx, size, "points"))
            return;
        job->offsets[i] = (int32_t)size;
    }
}

static void trace_range(void *data, int begin, int end) {
    const filleting *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        for (int point = curve.first, at = job->offsets[i]; point < curve.first + curve.size; point++)
            for (int64_t n = arc_size(job, curve, point); n > 0; n--)
                job->origins[at++] = point;
    }
}

static float full_reach(const filleting *job, int point) {
    return job->corners[point].angle == 0 ? 0 : NM_AT(job->options.radii, float, point) * job->corners[point].reach;
}

// The share of their reach that the arcs at both ends of a segment have room for.
static float room(const filleting *job, int a, int b) {
    float needed = full_reach(job, a) + full_reach(job, b);
    float share = needed == 0 ? 0 : nm_distance(job->view.positions[a], job->view.positions[b]) / needed;
    return NM_CLAMP(share, 0, 1);
}

static float radius_at(const filleting *job, nm_curve curve, int point) {
    if (job->corners[point].angle == 0)
        return 0;
    float radius = NM_AT(job->options.radii, float, point);
    if (!job->options.limit_radius)
        return radius;
    float behind = room(job, point, point_before(curve, point));
    float ahead = room(job, point, point_after(curve, point));
    return radius * NM_MIN(behind, ahead);
}

// The axis is not normalised again: Fill Curve breaks ties between the points of an arc by their last bit.
NM_INLINE nm_mat3 rotation_about(nm_float3 axis, float angle) {
    nm_float3 sine = nm_scale(axis, sinf(angle));
    float cosine = cosf(angle), versine = 1 - cosine;
    return (nm_mat3)NM_RODRIGUES(axis, sine, cosine, versine);
}

static bool place_arc(const filleting *job, nm_curve curve, int point, int at, int size) {
    nm_float3 tip = job->view.positions[point], *out = job->out.positions + at;
    nm_float3 back = job->corners[point].back, ahead = job->corners[point].ahead;
    float radius = radius_at(job, curve, point), angle = job->corners[point].angle,
          distance = radius * job->corners[point].reach;
    out[0] = nm_add(tip, nm_scale(back, distance));
    out[size - 1] = nm_add(tip, nm_scale(ahead, distance));
    if (size == 2)
        return true;
    nm_float3 inwards = nm_normalize(nm_lerp(back, ahead, 0.5f)), axis = nm_normalize(nm_cross(ahead, back));
    nm_float3 centre = nm_add(tip, nm_scale(inwards, sqrtf(radius * radius + distance * distance)));
    nm_float3 spoke = nm_sub(out[0], centre);
    float step = angle / (float)(size - 1);
    for (int i = 1; i < size - 1; i++) {
        NM_TRY(nm_poll_at(job->ctx, at + i));
        nm_mat3 rotation = rotation_about(axis, step * (float)i);
        out[i] = nm_add(nm_mat3_apply(&rotation, spoke), centre);
    }
    return true;
}

// The inner handles of a Bézier arc make a cubic close to it. All others are vector handles.
static void place_handles(const filleting *job, nm_curve curve, int point, int at, int size) {
    const nm_handles *out = &job->out;
    for (int i = at; i < at + size; i++)
        out->left_types[i] = out->right_types[i] = NM_HANDLE_VECTOR;
    if (job->options.counts.data)
        return;
    float length = 4.0f / 3 * radius_at(job, curve, point) * tanf(job->corners[point].angle / 4);
    nm_float3 back = job->corners[point].back, ahead = job->corners[point].ahead;
    out->right[at] = nm_sub(out->positions[at], nm_scale(back, length));
    out->left[at + 1] = nm_sub(out->positions[at + 1], nm_scale(ahead, length));
    out->right_types[at] = out->left_types[at + 1] = NM_HANDLE_ALIGN;
}

static void aim_vector_handles(const filleting *job, nm_curve curve, int index) {
    const nm_handles *out = &job->out;
    nm_curve filleted = {job->offsets[index], job->offsets[index + 1] - job->offsets[index]};
    for (int at = filleted.first; at < filleted.first + filleted.size; at++) {
        if (arc_size(job, curve, job->origins[at]) == 1)
            continue;
        if (out->left_types[at] == NM_HANDLE_VECTOR)
            out->left[at] = nm_lerp(out->positions[at], out->positions[point_before(filleted, at)], 1.0f / 3);
        if (out->right_types[at] == NM_HANDLE_VECTOR)
            out->right[at] = nm_lerp(out->positions[at], out->positions[point_after(filleted, at)], 1.0f / 3);
    }
}

static void place_range(void *data, int begin, int end) {
    const filleting *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        for (int point = curve.first, at = job->offsets[i]; point < curve.first + curve.size; point++) {
            int size = (int)arc_size(job, curve, point);
            if (!nm_poll_at(job->ctx, point) || (size > 1 && !place_arc(job, curve, point, at, size)))
                return;
            if (size > 1 && job->out.left)
                place_handles(job, curve, point, at, size);
            at += size;
        }
        if (job->out.left)
            aim_vector_handles(job, curve, i);
    }
}

nm_curves *nm_fillet_curves(nm_ctx *ctx, const nm_curves *curves, const nm_fillet_options *options) {
    filleting job = {ctx, nm_curve_view_of(curves), *options};
    NM_AUTO int32_t *offsets = job.offsets = NM_NEW(ctx, int32_t, (int64_t)curves->size[NM_CURVE] + 1);
    NM_AUTO corner *corners = job.corners = NM_NEW(ctx, corner, curves->size[NM_POINT]);
    NM_TRY(offsets && corners && nm_for_each_curve(ctx, curves, measure_range, &job));
    NM_AUTO nm_curves *result = nm_curves_resized(ctx, curves, offsets);
    NM_TRY(result);
    bool has_bezier = nm_curves_any_is(curves, NM_BEZIER);
    NM_AUTO int32_t *origins = job.origins = NM_NEW(ctx, int32_t, result->size[NM_POINT]);
    NM_TRY(origins && nm_for_each_curve(ctx, result, trace_range, &job) &&
           nm_attributes_gather(ctx, result, NM_POINT, curves, NM_POINT, origins, has_bezier ? NULL : NM_BEZIER_NAMES));
    NM_TRY(job.out.positions = nm_positions_edit(ctx, result));
    NM_TRY(!has_bezier || nm_handles_edit(ctx, &job.out, result));
    NM_TRY(nm_for_each_curve(ctx, result, place_range, &job) && nm_curves_update_handles(ctx, result) &&
           nm_curves_keep_knots(ctx, result, curves));
    return NM_TAKE(result);
}
