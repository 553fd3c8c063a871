// Turns control points, and the values on them, into evaluated points.
#include "core/base/parallel.h"
#include "core/geometry/curves_blend.h"
#include "core/geometry/curves_nurbs.h"
#include "core/geometry/derived.h"
#include "core/geometry/mix.h"
#include "core/geometry/splines.h"

#include <string.h>

typedef struct evaluation {
    nm_ctx *ctx;
    nm_curve_view view;
    const float *custom_knots;
    const int32_t *knot_offsets; // owned; NULL without custom knots
    int32_t *offsets;            // of evaluated points
    nm_type type;
    bool is_position; // Bézier curves then follow their handles
    const char *values;
    char *out;
} evaluation;

static void evaluation_end(evaluation *job) {
    nm_release(job->knot_offsets);
}

#define AUTO_EVALUATION __attribute__((cleanup(evaluation_end))) evaluation

static bool evaluation_begin(nm_ctx *ctx, evaluation *job, const nm_curves *curves) {
    *job = (evaluation){.ctx = ctx, .view = nm_curve_view_of(curves)};
    if (!curves->custom_knots)
        return true;
    NM_TRY(job->knot_offsets = nm_custom_knot_offsets(ctx, curves));
    // Knots no longer fit once a node has changed an order or a mode. The curves then fall back on uniform ones.
    if ((size_t)job->knot_offsets[curves->size[NM_CURVE]] * sizeof(float) == nm_block_bytes(curves->custom_knots))
        job->custom_knots = curves->custom_knots;
    return true;
}

static nm_nurbs nurbs_at(const evaluation *job, int index) {
    return nm_nurbs_at(&job->view, index, job->custom_knots ? job->custom_knots + job->knot_offsets[index] : NULL);
}

static int64_t evaluated_size(const evaluation *job, int index) {
    nm_curve curve = nm_curve_at(&job->view, index);
    if (curve.type == NM_POLY || curve.size < 2)
        return curve.size;
    if (curve.type == NM_CATMULL_ROM)
        return (int64_t)nm_segment_count(curve.size, curve.cyclic) * curve.resolution + !curve.cyclic;
    if (curve.type == NM_NURBS) {
        nm_nurbs nurbs = nurbs_at(job, index);
        return nm_nurbs_evaluated_size(&nurbs);
    }
    int64_t size = 0;
    for (int point = 0; point < curve.size; point++)
        size += nm_bezier_segment_size(&job->view, curve, point);
    return size;
}

static void count_range(void *data, int begin, int end) {
    const evaluation *job = data;
    for (int i = begin; i < end; i++) {
        int64_t size = evaluated_size(job, i);
        if (size > INT32_MAX && !nm_check_count(job->ctx, size, "evaluated points"))
            return;
        job->offsets[i] = (int32_t)size;
    }
}

static const void *build_offsets(nm_ctx *ctx, const nm_curves *curves) {
    if (nm_curves_all_are(curves, NM_POLY))
        return nm_retain(curves->offsets);
    int count = curves->size[NM_CURVE];
    AUTO_EVALUATION job;
    NM_TRY(evaluation_begin(ctx, &job, curves));
    NM_AUTO int32_t *offsets = job.offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(offsets && nm_parallel_for(ctx, count, nm_curve_grain(count, curves->size[NM_POINT]), count_range, &job));
    NM_TRY(nm_sizes_to_offsets(ctx, offsets, count, "evaluated points"));
    return NM_TAKE(offsets);
}

const int32_t *nm_evaluated_offsets(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_offsets, NM_ON_TOPOLOGY | NM_ON_BUILTINS};
    return nm_derive(ctx, curves, &derivation);
}

NM_INLINE void copy_points(const evaluation *job, int target, int source, int count) {
    size_t size = nm_type_size(job->type);
    if (count == 1 && job->type == NM_VECTOR)
        ((nm_float3 *)job->out)[target] = ((const nm_float3 *)job->values)[source];
    else
        memcpy(job->out + target * size, job->values + source * size, count * size);
}

// Forward differences: three additions for each point.
static bool bezier_segment_positions(const evaluation *job, int target, int from, int to, int count) {
    const nm_curve_view *view = &job->view;
    nm_four_floats start = nm_widen(view->positions[from]), end = nm_widen(view->positions[to]);
    nm_four_floats leaving = nm_widen(view->right_handles[from]), arriving = nm_widen(view->left_handles[to]);
    float step = 1.0f / (float)count;
    nm_four_floats linear = (leaving - start) * 3 * step;
    nm_four_floats quadratic = (start - leaving * 2 + arriving) * 3 * (step * step);
    nm_four_floats cubic = (end - start + (leaving - arriving) * 3) * (step * step * step);

    nm_four_floats point = start, first = linear + quadratic + cubic;
    nm_four_floats third = cubic * 6, second = quadratic * 2 + third;
    nm_float3 *out = (nm_float3 *)job->out;
    for (int i = target; i < target + count; i++) {
        NM_TRY(nm_poll_at(job->ctx, i));
        nm_narrow(out + i, point);
        point += first;
        first += second;
        second += third;
    }
    return true;
}

static bool bezier_segment_values(const evaluation *job, int target, int from, int to, int count) {
    enum { BATCH = 64 };
    nm_int2 pairs[BATCH];
    float factors[BATCH];
    float step = 1.0f / (float)count;
    copy_points(job, target, from, 1);
    for (int done = 1, size; done < count; done += size) {
        size = NM_MIN(count - done, BATCH);
        for (int i = 0; i < size; i++) {
            pairs[i] = (nm_int2){from, to};
            factors[i] = (float)(done + i) * step;
        }
        void *out = job->out + (target + done) * nm_type_size(job->type);
        NM_TRY(nm_mix_pairs(job->ctx, out, job->type, job->values, pairs, factors, size));
    }
    return true;
}

static bool evaluate_bezier(const evaluation *job, int target, nm_curve curve) {
    for (int point = 0; point < curve.size; point++) {
        int count = nm_bezier_segment_size(&job->view, curve, point);
        int from = curve.first + point, to = point + 1 < curve.size ? from + 1 : curve.first;
        NM_TRY((job->is_position ? bezier_segment_positions : bezier_segment_values)(job, target, from, to, count));
        target += count;
    }
    return true;
}

// For types that are not floats.
static bool blend_mean(const evaluation *job, int target, const int32_t *points, const float *weights, int count,
                       float total) {
    float scale = total > 0 ? 1 / total : 0;
    if (job->type == NM_BOOL) {
        float sum = 0;
        for (int i = 0; i < count; i++)
            sum += (float)job->values[points[i]] * weights[i];
        job->out[target] = (char)(sum * scale >= 0.5f);
        return true;
    }
    nm_groups group = {(const int32_t[]){0, count}, points, 1};
    return nm_mix_groups(job->ctx, job->out + target * nm_type_size(job->type), job->type, job->values, group, weights);
}

// Every segment has the same weights, so all of them take each four samples in turn.
static bool evaluate_catmull_rom(const evaluation *job, int target, nm_curve curve) {
    enum { SEGMENTS_AT_ONCE = 64 };
    int segments = nm_segment_count(curve.size, curve.cyclic), width = nm_float_width(job->type);
    float step = 1.0f / (float)curve.resolution;
    for (int done = 0, count; done < segments; done += count, target += count * curve.resolution) {
        count = NM_MIN(segments - done, SEGMENTS_AT_ONCE);
        int32_t points[SEGMENTS_AT_ONCE][4];
        for (int segment = 0; segment < count; segment++)
            nm_catmull_rom_points(points[segment], curve, done + segment);
        for (int i = 0, samples; i < curve.resolution; i += samples) {
            NM_TRY((done + i == 0) || i % 256 != 0 || nm_poll(job->ctx));
            samples = NM_MIN(curve.resolution - i, 4);
            nm_four_floats t = nm_four_from(i) * step, basis[] = NM_CATMULL_ROM_BASIS(t);
            for (int segment = 0; segment < count; segment++) {
                int at = target + segment * curve.resolution + i;
                nm_blend_four(job->out, job->type, job->values, at, samples, points[segment], basis, 4,
                              (nm_four_floats){1, 1, 1, 1});
                for (int k = 0; width == 0 && k < samples; k++)
                    nm_mix_four(job->out + (at + k) * nm_type_size(job->type), job->type, job->values, points[segment],
                                (float[]){basis[0][k], basis[1][k], basis[2][k], basis[3][k]});
            }
        }
        for (int segment = 0; segment < count; segment++)
            copy_points(job, target + segment * curve.resolution, points[segment][1], 1);
    }
    if (!curve.cyclic)
        copy_points(job, target, curve.first + curve.size - 1, 1);
    return true;
}

static int64_t wrapped(int64_t point, int size) {
    return point < size ? point : point % size;
}

// `closes` adds the point at the span's end.
static bool evaluate_nurbs_span(const evaluation *job, int target, const nm_nurbs *nurbs, int64_t span, bool closes) {
    int order = nurbs->order, resolution = nurbs->curve.resolution;
    int32_t points[NM_MAX_NURBS_ORDER];
    float window[2 * NM_MAX_NURBS_ORDER], weights[NM_MAX_NURBS_ORDER];
    nm_four_floats basis[NM_MAX_NURBS_ORDER];
    for (int i = 0; i < order; i++)
        points[i] = nurbs->curve.first + (int32_t)wrapped(span - order + 1 + i, nurbs->curve.size);
    for (int i = 0; i < 2 * order; i++)
        window[i] = nm_nurbs_knot(nurbs, span - order + 1 + i);
    const float *knots = window + order - 1;

    float step = (knots[1] - knots[0]) / (float)resolution;
    int width = nm_float_width(job->type);
    for (int i = 0, samples; i < resolution + closes; i += samples) {
        samples = NM_MIN(resolution + closes - i, 4);
        nm_four_floats parameters = knots[0] + nm_four_from(i) * step, total = {0}, scale;
        if (resolution - i < samples)
            parameters[resolution - i] = knots[1];
        nm_nurbs_basis(basis, knots, order, parameters);
        for (int j = 0; j < order; j++) {
            if (job->view.weights)
                basis[j] *= job->view.weights[points[j]];
            total += basis[j];
        }
        for (int k = 0; k < 4; k++)
            scale[k] = total[k] > 0 ? 1 / total[k] : 0;
        // A point of a high order takes microseconds, so poll more often than usual.
        NM_TRY(nm_poll_at(job->ctx, 16 * (int64_t)((target + i) & ~3)));
        nm_blend_four(job->out, job->type, job->values, target + i, samples, points, basis, order, scale);
        for (int k = 0; width == 0 && k < samples; k++) {
            for (int j = 0; j < order; j++)
                weights[j] = basis[j][k];
            NM_TRY(blend_mean(job, target + i + k, points, weights, order, total[k]));
        }
    }
    return true;
}

static bool evaluate_nurbs(const evaluation *job, int index) {
    nm_nurbs nurbs = nurbs_at(job, index);
    int target = job->offsets[index], end = job->offsets[index + 1];
    if (!nm_nurbs_is_valid(&nurbs) || end - target == 1) {
        copy_points(job, target, nurbs.curve.first, end - target);
        return true;
    }
    for (int64_t span = nurbs.order - 1; span < nm_nurbs_span_end(&nurbs); span++) {
        if (!(nm_nurbs_knot(&nurbs, span + 1) > nm_nurbs_knot(&nurbs, span)))
            continue;
        bool closes = !nurbs.curve.cyclic && target + nurbs.curve.resolution + 1 == end;
        NM_TRY(evaluate_nurbs_span(job, target, &nurbs, span, closes));
        target += nurbs.curve.resolution;
    }
    return true;
}

static bool evaluate_curve(const evaluation *job, int index) {
    nm_curve curve = nm_curve_at(&job->view, index);
    int target = job->offsets[index];
    if (curve.type == NM_BEZIER && job->is_position && !(job->view.left_handles && job->view.right_handles)) {
        // Without handles it has no shape, and Blender puts it at the origin.
        memset((nm_float3 *)job->out + target, 0, (size_t)(job->offsets[index + 1] - target) * sizeof(nm_float3));
        return true;
    }
    if (curve.type == NM_POLY || curve.size < 2) {
        copy_points(job, target, curve.first, curve.size);
        return true;
    }
    if (curve.type == NM_NURBS)
        return evaluate_nurbs(job, index);
    return curve.type == NM_CATMULL_ROM ? evaluate_catmull_rom(job, target, curve)
                                        : evaluate_bezier(job, target, curve);
}

static void evaluate_range(void *data, int begin, int end) {
    for (int i = begin; i < end; i++)
        if (!evaluate_curve(data, i))
            return;
}

static const void *evaluate(nm_ctx *ctx, const nm_curves *curves, nm_type type, const void *values, bool is_position) {
    if (nm_curves_all_are(curves, NM_POLY))
        return nm_retain(values);
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(ctx, curves);
    NM_TRY(offsets);
    int count = curves->size[NM_CURVE];
    AUTO_EVALUATION job;
    NM_TRY(evaluation_begin(ctx, &job, curves));
    NM_AUTO void *out = job.out = nm_alloc(ctx, offsets[count], nm_type_size(type));
    job.offsets = (int32_t *)offsets;
    job.type = type;
    job.values = values;
    job.is_position = is_position;
    NM_TRY(out && nm_parallel_for(ctx, count, nm_curve_grain(count, offsets[count]), evaluate_range, &job));
    return NM_TAKE(out);
}

const void *nm_interpolate_to_evaluated(nm_ctx *ctx, const nm_curves *curves, nm_type type, const void *values) {
    return evaluate(ctx, curves, type, values, false);
}

static const void *build_positions(nm_ctx *ctx, const nm_curves *curves) {
    return evaluate(ctx, curves, NM_VECTOR, nm_positions(curves), true);
}

const nm_float3 *nm_evaluated_positions(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_positions, NM_ON_TOPOLOGY | NM_ON_POSITIONS | NM_ON_BUILTINS};
    // Keeping a poly curve's own positions here would make them shared, and so cost a copy when they are next edited.
    return nm_curves_all_are(curves, NM_POLY) ? nm_retain(nm_positions(curves)) : nm_derive(ctx, curves, &derivation);
}
