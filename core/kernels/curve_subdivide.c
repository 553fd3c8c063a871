#include "core/kernels/curve_parts.h"

#include <string.h>

typedef struct subdividing {
    nm_ctx *ctx;
    nm_curve_view view;
    nm_column cuts;
    int32_t *offsets; // of the result
    nm_int2 *pairs;
    float *factors;
    nm_handles handles;
    const nm_attribute *attribute; // that is being spread
    void *out;
} subdividing;

// A point, and those that are added after it.
NM_INLINE int64_t points_from(const subdividing *job, nm_curve curve, int point) {
    bool starts_segment = point < nm_segment_count(curve.size, curve.cyclic);
    return starts_segment ? (int64_t)NM_MAX(NM_AT(job->cuts, int32_t, curve.first + point), 0) + 1 : 1;
}

static void count_range(void *data, int begin, int end) {
    const subdividing *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        int64_t size = 0;
        for (int point = 0; job->cuts.step && point < curve.size; point++)
            size += points_from(job, curve, point);
        if (!job->cuts.step && curve.size > 0)
            size = (curve.size - 1) * points_from(job, curve, 0) + points_from(job, curve, curve.size - 1);
        if (size > INT32_MAX && !nm_check_count(job->ctx, size, "points"))
            return;
        job->offsets[i] = (int32_t)size;
    }
}

static void place_range(void *data, int begin, int end) {
    const subdividing copy = *(const subdividing *)data, *job = &copy; // which no store can change
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        for (int point = 0, at = job->offsets[i]; point < curve.size; point++) {
            int from = curve.first + point, to = point + 1 < curve.size ? from + 1 : curve.first;
            int count = (int)points_from(job, curve, point);
            float step = 1 / (float)count;
            for (int cut = 0; cut < count; cut++, at++) {
                if (!nm_poll_at(job->ctx, at))
                    return;
                job->pairs[at] = (nm_int2){from, cut ? to : from};
                job->factors[at] = (float)cut * step;
            }
        }
    }
}

NM_INLINE void spread_segment(const subdividing *job, nm_type type, int from, int to, int at, int begin, int end,
                              float step) {
    const void *values = job->attribute->data;
    if (type == NM_INT8) {
        for (int cut = begin; cut < end; cut++)
            ((int8_t *)job->out)[at + cut] = ((const int8_t *)values)[from];
        return;
    }
    const nm_float3 *vectors = values;
    const float *floats = values;
    nm_four_floats a = type == NM_VECTOR ? nm_widen(vectors[from]) : (nm_four_floats){floats[from]};
    nm_four_floats b = type == NM_VECTOR ? nm_widen(vectors[to]) : (nm_four_floats){floats[to]};
    for (int cut = begin; cut < end; cut++) {
        float factor = (float)cut * step;
        nm_four_floats value = cut == 0 ? a : a * (1 - factor) + b * factor;
        if (type == NM_VECTOR)
            nm_narrow((nm_float3 *)job->out + at + cut, value);
        else
            ((float *)job->out)[at + cut] = value[0];
    }
}

NM_INLINE void spread_as(const subdividing job, nm_type type, int begin, int end) {
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job.view, i);
        for (int point = 0, at = job.offsets[i]; point < curve.size; point++) {
            int from = curve.first + point, to = point + 1 < curve.size ? from + 1 : curve.first;
            int count = (int)points_from(&job, curve, point);
            for (int done = 0, size; done < count; done += size) {
                size = NM_MIN(count - done, NM_GRAIN);
                if ((count > 256 || from % 256 == 0) && !nm_poll(job.ctx))
                    return;
                spread_segment(&job, type, from, to, at, done, done + size, 1 / (float)count);
            }
            at += count;
        }
    }
}

NM_INLINE void move_old_points(const subdividing job, size_t size, int begin, int end) {
    const char *values = job.attribute->data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job.view, i);
        for (int point = 0, at = job.offsets[i]; point < curve.size; point++) {
            if (!nm_poll_at(job.ctx, curve.first + point))
                return;
            memcpy((char *)job.out + (size_t)at * size, values + (size_t)(curve.first + point) * size, size);
            at += (int)points_from(&job, curve, point);
        }
    }
}

// Leaves out the new points, whose handles the cutting of Bézier segments gives.
static void move_handles_range(void *data, int begin, int end) {
    const subdividing *job = data;
    if (job->attribute->type == NM_VECTOR)
        move_old_points(*job, sizeof(nm_float3), begin, end);
    else
        move_old_points(*job, sizeof(int8_t), begin, end);
}

static void spread_range(void *data, int begin, int end) {
    const subdividing *job = data;
    if (job->attribute->type == NM_VECTOR)
        spread_as(*job, NM_VECTOR, begin, end);
    else if (job->attribute->type == NM_FLOAT)
        spread_as(*job, NM_FLOAT, begin, end);
    else
        spread_as(*job, NM_INT8, begin, end);
}

// The common attributes are written straight out. Only the others need a list of where each new point lies.
static bool carry_points(subdividing *job, nm_curves *result, const nm_curves *curves) {
    nm_ctx *ctx = job->ctx;
    int count = result->size[NM_POINT];
    bool is_linear = !nm_curves_any_is(curves, NM_CATMULL_ROM);
    bool is_all_bezier = nm_has_handles(&job->view) && nm_curves_all_are(curves, NM_BEZIER);
    NM_AUTO nm_int2 *pairs = NULL;
    NM_AUTO float *factors = NULL;
    NM_EACH_ATTRIBUTE (attribute, curves) {
        nm_type type = attribute->type;
        if (attribute->domain != NM_POINT)
            continue;
        if (type == NM_INT8 ? nm_is_handle_type(attribute) : is_linear && (type == NM_VECTOR || type == NM_FLOAT)) {
            bool is_handle =
                type == NM_INT8 || nm_names_contain(NM_NAMES("handle_left", "handle_right"), attribute->name->text);
            job->attribute = attribute;
            job->out = nm_alloc(ctx, count, nm_type_size(type));
            NM_TRY(nm_attribute_put(ctx, result, attribute->name, NM_POINT, type, job->out) &&
                   nm_for_each_curve(ctx, result, is_all_bezier && is_handle ? move_handles_range : spread_range, job));
            continue;
        }
        if (!pairs) {
            job->pairs = pairs = NM_NEW(ctx, nm_int2, count);
            job->factors = factors = NM_NEW(ctx, float, count);
            NM_TRY(pairs && factors && nm_for_each_curve(ctx, result, place_range, job));
        }
        NM_TRY(nm_blend_curve_attribute(ctx, result, curves, attribute, (nm_point_origins){pairs, factors}));
    }
    return true;
}

// A handle has to stay where the cut puts it.
static int8_t as_placed(int8_t type) {
    return type == NM_HANDLE_AUTO || type == NM_HANDLE_ALIGN ? NM_HANDLE_ALIGN : NM_HANDLE_FREE;
}

// The segment's new points are `count` from `at` on, and it ends at `next`.
static bool cut_bezier(const subdividing *job, int from, int to, int at, int count, int next) {
    const nm_handles *out = &job->handles;
    bool is_straight = out->right_types[at] == NM_HANDLE_VECTOR && out->left_types[next] == NM_HANDLE_VECTOR;
    for (int i = at + 1; i < at + count; i++)
        out->left_types[i] = out->right_types[i] = is_straight ? NM_HANDLE_VECTOR : NM_HANDLE_ALIGN;
    if (is_straight)
        return true;
    out->right_types[at] = as_placed(out->right_types[at]);
    out->left_types[next] = as_placed(out->left_types[next]);
    nm_bezier rest = nm_bezier_between(&job->view, from, to);
    for (int cut = 1; cut < count; cut++) {
        NM_TRY(nm_poll_at(job->ctx, at + cut));
        nm_bezier head = nm_bezier_cut(&rest, 1 / (float)(count - cut + 1));
        out->right[at + cut - 1] = head.leaving;
        out->left[at + cut] = head.arriving;
        out->positions[at + cut] = head.end;
    }
    out->right[at + count - 1] = rest.leaving;
    out->left[next] = rest.arriving;
    return true;
}

static void cut_bezier_range(void *data, int begin, int end) {
    const subdividing *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        int segments = curve.type == NM_BEZIER ? curve.size - !curve.cyclic : 0;
        for (int point = 0, at = job->offsets[i]; point < segments; point++) {
            int count = (int)points_from(job, curve, point), from = curve.first + point;
            bool closes = point + 1 == curve.size;
            if (!cut_bezier(job, from, closes ? curve.first : from + 1, at, count,
                            closes ? job->offsets[i] : at + count))
                return;
            at += count;
        }
    }
}

nm_curves *nm_subdivide_curves(nm_ctx *ctx, const nm_curves *curves, nm_column cuts) {
    subdividing job = {ctx, nm_curve_view_of(curves), cuts};
    NM_AUTO int32_t *offsets = job.offsets = NM_NEW(ctx, int32_t, (int64_t)curves->size[NM_CURVE] + 1);
    NM_TRY(offsets && nm_for_each_curve(ctx, curves, count_range, &job));
    NM_AUTO nm_curves *result = nm_curves_resized(ctx, curves, offsets);
    NM_TRY(result && carry_points(&job, result, curves) && nm_curves_keep_knots(ctx, result, curves));
    if (nm_has_handles(&job.view) && nm_curves_any_is(curves, NM_BEZIER))
        NM_TRY(nm_handles_edit(ctx, &job.handles, result) && nm_for_each_curve(ctx, result, cut_bezier_range, &job) &&
               nm_curves_update_handles(ctx, result));
    return NM_TAKE(result);
}
