// Lengths and tangents along evaluated curves.
#include "core/base/parallel.h"
#include "core/geometry/curves.h"
#include "core/geometry/derived.h"
#include "core/geometry/polylines.h"

enum { ON_SHAPE = NM_ON_TOPOLOGY | NM_ON_POSITIONS | NM_ON_BUILTINS };

// A walk along each evaluated curve that fills one array.
typedef struct walk walk;
typedef bool walker(const walk *job, int index);

struct walk {
    nm_ctx *ctx;
    nm_range_task *prepare; // over the points of whole curves, before they are visited; may be NULL
    walker *visit;
    nm_curve_view view;
    const int32_t *offsets;
    const nm_float3 *positions;
    void *out;
    int count; // of evaluated points
};

static void walk_range(void *data, int begin, int end) {
    const walk *job = data;
    for (int first = job->offsets[begin], left = job->offsets[end] - first; job->prepare && left > 0;) {
        int size = NM_MIN(left, 4 * NM_GRAIN);
        job->prepare(data, first, first + size);
        first += size;
        left -= size;
        if (left > 0 && !nm_poll(job->ctx))
            return;
    }
    for (int i = begin; i < end; i++)
        if (job->offsets[i] < job->offsets[i + 1] && !job->visit(job, i))
            return;
}

static void *walk_curves(nm_ctx *ctx, const nm_curves *curves, walk job, size_t element_size) {
    int count = curves->size[NM_CURVE];
    NM_TRY(job.positions);
    NM_AUTO const int32_t *offsets = job.offsets = nm_evaluated_offsets(ctx, curves);
    NM_TRY(offsets);
    NM_AUTO void *out = job.out = nm_alloc(ctx, offsets[count], element_size);
    job.ctx = ctx;
    job.count = offsets[count];
    job.view = nm_curve_view_of(curves);
    NM_TRY(out && nm_parallel_for(ctx, count, nm_curve_grain(count, offsets[count]), walk_range, &job));
    return NM_TAKE(out);
}

static void measure_segments(void *data, int begin, int end) {
    const walk *job = data;
    NM_DISPATCH(nm_polyline_loops_for)
        ->distances((float *)job->out + begin, job->positions + begin, NM_MIN(end, job->count - 1) - begin);
}

static bool measure(const walk *job, int index) {
    int first = job->offsets[index], last = job->offsets[index + 1] - 1;
    float *lengths = job->out;
    float length = 0;
    for (int i = first; i < last; i++) {
        NM_TRY(nm_poll_at(job->ctx, i));
        lengths[i] = length += lengths[i];
    }
    bool cyclic = nm_curve_at(&job->view, index).cyclic;
    lengths[last] = cyclic ? length + nm_distance(job->positions[last], job->positions[first]) : length;
    return true;
}

static const void *build_lengths(nm_ctx *ctx, const nm_curves *curves) {
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(ctx, curves);
    return walk_curves(ctx, curves, (walk){.prepare = measure_segments, .visit = measure, .positions = positions},
                       sizeof(float));
}

const float *nm_evaluated_lengths(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_lengths, ON_SHAPE};
    return nm_derive(ctx, curves, &derivation);
}

// False, leaving `direction` alone, if the points coincide.
NM_INLINE bool find_direction(nm_float3 *direction, nm_float3 from, nm_float3 to) {
    nm_float3 step = nm_sub(to, from);
    float length = nm_length(step);
    if (length < NM_SHORTEST_SEGMENT)
        return false;
    *direction = nm_divide(step, length);
    return true;
}

// At a sharp turn the sum of the directions cancels, so the bisector is found square to their difference instead.
NM_INLINE nm_float3 bisect(nm_float3 arriving, nm_float3 leaving) {
    const float reversal = 2e-7f; // the length of the sum at which Blender changes over
    nm_float3 sum = nm_add(arriving, leaving);
    float length = nm_length(sum);
    if (length < reversal)
        return leaving;
    if (length < NM_SHARP_TURN)
        return nm_normalize(nm_cross(nm_sub(leaving, arriving), nm_cross(arriving, leaving)));
    return nm_divide(sum, length);
}

static bool is_apart(float a, float b) {
    return fabsf(a - b) > 1e-6f * NM_MAX(fabsf(a), fabsf(b));
}

static void follow_handle(nm_float3 *tangent, nm_float3 from, nm_float3 to) {
    if (is_apart(from.x, to.x) || is_apart(from.y, to.y) || is_apart(from.z, to.z))
        *tangent = nm_normalize(nm_sub(to, from));
}

// The ends of an open Bézier curve point along their inner handles.
static void follow_handles(nm_float3 *tangents, int size, const nm_curve_view *view, nm_curve curve) {
    if (curve.type != NM_BEZIER || curve.cyclic || !view->left_handles || !view->right_handles)
        return;
    int last = curve.first + curve.size - 1;
    follow_handle(&tangents[0], view->positions[curve.first], view->right_handles[curve.first]);
    follow_handle(&tangents[size - 1], view->left_handles[last], view->positions[last]);
}

static void bisect_corners(void *data, int begin, int end) {
    const walk *job = data;
    begin = NM_MAX(begin, 1);
    NM_DISPATCH(nm_polyline_loops_for)
        ->bisectors((nm_float3 *)job->out + begin, job->positions + begin, NM_MIN(end, job->count - 1) - begin);
}

static bool all_inner_are_found(const nm_float3 *tangents, int size) {
    bool found = size > 2;
    for (int i = 1; i < size - 1; i++)
        found &= !isnan(tangents[i].x);
    return found;
}

static bool find_tangents(const walk *job, int index) {
    nm_curve curve = nm_curve_at(&job->view, index);
    int size = job->offsets[index + 1] - job->offsets[index];
    const nm_float3 *points = job->positions + job->offsets[index];
    nm_float3 *tangents = (nm_float3 *)job->out + job->offsets[index];

    // A point that the next repeats keeps the last direction, or at the start takes the first that there is.
    nm_float3 leaving = {0, 0, 1};
    int repeats = 0;
    while (repeats < size - 1 && !find_direction(&leaving, points[repeats], points[repeats + 1]))
        repeats++;
    nm_float3 arriving = leaving;
    bool has_arrived = curve.cyclic && find_direction(&arriving, points[size - 1], points[0]);
    bool only_ends = all_inner_are_found(tangents, size);
    for (int i = 0; i < size; i++) {
        NM_TRY(nm_poll_at(job->ctx, job->offsets[index] + i));
        if (only_ends && i == 1) {
            i = size - 1;
            find_direction(&leaving, points[i - 1], points[i]);
            arriving = leaving;
        }
        bool is_last = i == size - 1;
        bool leaves = (!is_last || curve.cyclic) && find_direction(&leaving, points[i], points[is_last ? 0 : i + 1]);
        tangents[i] = has_arrived && leaves ? bisect(arriving, leaving) : leaving;
        arriving = leaving;
        has_arrived = leaves;
    }
    if (curve.cyclic && repeats)
        tangents[0] = leaving;
    follow_handles(tangents, size, &job->view, curve);
    return true;
}

static const void *build_tangents(nm_ctx *ctx, const nm_curves *curves) {
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(ctx, curves);
    return walk_curves(ctx, curves, (walk){.prepare = bisect_corners, .visit = find_tangents, .positions = positions},
                       sizeof(nm_float3));
}

const nm_float3 *nm_evaluated_tangents(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_tangents, ON_SHAPE};
    return nm_derive(ctx, curves, &derivation);
}
