#include "core/kernels/curve_parts.h"

typedef struct converting {
    nm_ctx *ctx;
    nm_curve_view view;
    const bool *selected;
    nm_curve_type type;
    int32_t *offsets; // of the result
    int32_t *origins; // the point that each new one takes its attributes from
    nm_handles out;   // for NURBS, only the positions
    float *weights;
    int8_t *orders, *knots_modes;
} converting;

typedef struct handled_point {
    nm_float3 left, position, right;
} handled_point;

static bool changes(const converting *job, int index) {
    return job->selected[index] && nm_curve_at(&job->view, index).type != job->type;
}

static nm_knots_mode knots_mode(const converting *job, int index) {
    return job->view.knots_modes ? (nm_knots_mode)job->view.knots_modes[index] : NM_KNOTS_UNIFORM;
}

// Such NURBS are Bézier curves already, with the handles as points.
static bool comes_in_threes(nm_knots_mode mode) {
    return mode == NM_KNOTS_BEZIER || mode == NM_KNOTS_ENDPOINT_BEZIER;
}

static int64_t new_size(const converting *job, int index) {
    nm_curve curve = nm_curve_at(&job->view, index);
    if (!changes(job, index) || curve.type == NM_POLY)
        return curve.size;
    if (job->type == NM_NURBS)
        return 3 * (int64_t)curve.size;
    if (curve.type != NM_NURBS)
        return curve.size;
    if (comes_in_threes(knots_mode(job, index)))
        return NM_MAX(((int64_t)curve.size + 1) / 3, 1);
    return curve.cyclic ? curve.size : NM_MAX(curve.size - 2, 1);
}

// Of the new point `i` of `size`, counted within their curves.
static int origin_in_nurbs(nm_curve curve, nm_knots_mode mode, int i, int size) {
    if (comes_in_threes(mode))
        return NM_MIN(3 * i + 1, curve.size - 1);
    if (mode == NM_KNOTS_ENDPOINT && (i == 0 || i == size - 1))
        return i == size - 1 ? curve.size - 1 : 0;
    return (i + 1) % curve.size;
}

static void trace_range(void *data, int begin, int end) {
    const converting *job = data;
    for (int index = begin; index < end; index++) {
        nm_curve curve = nm_curve_at(&job->view, index);
        int first = job->offsets[index], size = job->offsets[index + 1] - first;
        bool from_nurbs = changes(job, index) && curve.type == NM_NURBS;
        for (int i = 0; i < size && nm_poll_at(job->ctx, first + i); i++) {
            int origin = size > curve.size ? i / 3 : i;
            job->origins[first + i] =
                curve.first + (from_nurbs ? origin_in_nurbs(curve, knots_mode(job, index), i, size) : origin);
        }
    }
}

static nm_float3 mirrored(nm_float3 point, nm_float3 about) {
    return nm_sub(nm_scale(about, 2), point);
}

static handled_point from_catmull_rom(const nm_float3 *points, nm_curve curve, int i) {
    int last = curve.size - 1;
    nm_float3 before = points[i > 0 ? i - 1 : curve.cyclic ? last : 0];
    nm_float3 after = points[i < last ? i + 1 : curve.cyclic ? 0 : last];
    nm_float3 reach = nm_divide(nm_sub(after, before), 6);
    return (handled_point){nm_sub(points[i], reach), points[i], nm_add(points[i], reach)};
}

static handled_point from_threes(const nm_float3 *points, nm_curve curve, int i) {
    nm_float3 left = points[3 * i], position = points[3 * i + 1];
    return (handled_point){left, position, 3 * i + 2 < curve.size ? points[3 * i + 2] : mirrored(left, position)};
}

// A uniform cubic B-spline has its handles at the thirds of its control polygon's sides. Next to an end that the knots
// pin down, they lie halfway.
static handled_point from_b_spline(const nm_float3 *points, nm_curve curve, bool is_pinned, int i) {
    int size = curve.size, last = size - 3;
    if (is_pinned && i == 0)
        return (handled_point){mirrored(points[1], points[0]), points[0], points[1]};
    if (is_pinned && i == last)
        return (handled_point){points[size - 2], points[size - 1], mirrored(points[size - 2], points[size - 1])};
    nm_float3 middle = points[(i + 1) % size];
    nm_float3 left = nm_lerp(middle, points[i], is_pinned && i == 1 ? 0.5f : 1.0f / 3);
    nm_float3 right = nm_lerp(middle, points[(i + 2) % size], is_pinned && i == last - 1 ? 0.5f : 1.0f / 3);
    return (handled_point){left, nm_lerp(left, right, 0.5f), right};
}

static handled_point from_nurbs(const nm_float3 *points, nm_curve curve, nm_knots_mode mode, int i) {
    bool is_too_short = comes_in_threes(mode) ? curve.size < 5 : !curve.cyclic && curve.size < 4;
    if (is_too_short)
        return (handled_point){points[0], points[0], points[0]};
    if (comes_in_threes(mode))
        return from_threes(points, curve, i);
    return from_b_spline(points, curve, mode == NM_KNOTS_ENDPOINT && !curve.cyclic, i);
}

static handled_point with_handles(const converting *job, int index, int i) {
    nm_curve curve = nm_curve_at(&job->view, index);
    const nm_float3 *points = job->view.positions + curve.first;
    if (curve.type == NM_CATMULL_ROM)
        return from_catmull_rom(points, curve, i);
    if (curve.type == NM_NURBS)
        return from_nurbs(points, curve, knots_mode(job, index), i);
    if (curve.type == NM_POLY || !nm_has_handles(&job->view))
        return (handled_point){.position = points[i]};
    return (handled_point){job->view.left_handles[curve.first + i], points[i],
                           job->view.right_handles[curve.first + i]};
}

static void make_bezier_range(void *data, int begin, int end) {
    const converting *job = data;
    const nm_handles *out = &job->out;
    for (int index = begin; index < end; index++) {
        if (!changes(job, index))
            continue;
        int8_t type = nm_curve_at(&job->view, index).type == NM_POLY ? NM_HANDLE_VECTOR : NM_HANDLE_ALIGN;
        for (int at = job->offsets[index]; at < job->offsets[index + 1] && nm_poll_at(job->ctx, at); at++) {
            handled_point point = with_handles(job, index, at - job->offsets[index]);
            out->left[at] = point.left;
            out->positions[at] = point.position;
            out->right[at] = point.right;
            out->left_types[at] = out->right_types[at] = type;
        }
    }
}

static void make_nurbs_range(void *data, int begin, int end) {
    const converting *job = data;
    for (int index = begin; index < end; index++) {
        if (!changes(job, index))
            continue;
        nm_curve curve = nm_curve_at(&job->view, index);
        job->orders[index] = 4;
        nm_knots_mode for_poly = curve.cyclic ? NM_KNOTS_UNIFORM : NM_KNOTS_ENDPOINT;
        job->knots_modes[index] = (int8_t)(curve.type == NM_POLY ? for_poly : NM_KNOTS_BEZIER);
        for (int i = 0; i < curve.size && curve.type != NM_POLY; i++)
            ((handled_point *)(job->out.positions + job->offsets[index]))[i] = with_handles(job, index, i);
        for (int at = job->offsets[index]; job->weights && at < job->offsets[index + 1]; at++)
            job->weights[at] = 1;
    }
}

static bool make_nurbs(nm_ctx *ctx, nm_curves *result, converting *job) {
    job->out.positions = nm_positions_edit(ctx, result);
    job->orders = nm_attribute_edit(ctx, result, "nurbs_order", NM_CURVE, NM_INT8);
    job->knots_modes = nm_attribute_edit(ctx, result, "knots_mode", NM_CURVE, NM_INT8);
    job->weights = job->view.weights ? nm_attribute_edit(ctx, result, "nurbs_weight", NM_POINT, NM_FLOAT) : NULL;
    return !nm_failed(ctx) && nm_for_each_curve(ctx, result, make_nurbs_range, job);
}

static bool set_types(nm_ctx *ctx, nm_curves *curves, const nm_mask *selection, nm_curve_type type) {
    if (type == NM_CATMULL_ROM && selection->count == curves->size[NM_CURVE]) {
        nm_attribute_remove(curves, "curve_type");
        return true;
    }
    int8_t *types = nm_attribute_edit(ctx, curves, "curve_type", NM_CURVE, NM_INT8);
    return types && nm_copy_masked(ctx, types, NM_INT8, (nm_column){&(int8_t){(int8_t)type}, 0}, selection);
}

static nm_curves *with_new_points(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection, nm_curve_type type) {
    int count = curves->size[NM_CURVE];
    converting job = {ctx, nm_curve_view_of(curves), .type = type};
    NM_AUTO const bool *selected = job.selected = nm_curve_flags(ctx, curves, selection);
    NM_AUTO int32_t *offsets = job.offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(selected && offsets);
    for (int i = 0; i < count; i++) {
        int64_t size = new_size(&job, i);
        NM_TRY(size <= INT32_MAX || nm_check_count(ctx, size, "points"));
        offsets[i] = (int32_t)size;
    }
    NM_AUTO nm_curves *result = nm_curves_resized(ctx, curves, offsets);
    NM_TRY(result && set_types(ctx, result, selection, type));
    NM_AUTO int32_t *origins = job.origins = NM_NEW(ctx, int32_t, result->size[NM_POINT]);
    NM_TRY(origins && nm_for_each_curve(ctx, result, trace_range, &job) &&
           nm_attributes_gather(ctx, result, NM_POINT, curves, NM_POINT, origins, NULL));
    if (type == NM_NURBS)
        NM_TRY(make_nurbs(ctx, result, &job));
    else
        NM_TRY(nm_handles_edit(ctx, &job.out, result) && nm_for_each_curve(ctx, result, make_bezier_range, &job) &&
               nm_curves_update_handles(ctx, result));
    return NM_TAKE(result);
}

nm_curves *nm_convert_curves(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection, nm_curve_type type) {
    if (selection->count == 0 || nm_curves_all_are(curves, type))
        return nm_retain(curves);
    bool keeps_points = type == NM_POLY || type == NM_CATMULL_ROM;
    NM_AUTO nm_curves *result =
        keeps_points ? nm_component_copy(ctx, curves) : with_new_points(ctx, curves, selection, type);
    NM_TRY(result && (!keeps_points || set_types(ctx, result, selection, type)));
    NM_TRY(nm_curves_keep_knots(ctx, result, curves));
    if (keeps_points)
        nm_curves_drop_unused(result);
    return NM_TAKE(result);
}
