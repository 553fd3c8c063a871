// Lengths, tangents and normals along evaluated curves.
#include "core/base/parallel.h"
#include "core/geometry/attributes.h"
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
    const nm_float3 *vectors; // positions, or for normals the tangents
    const int8_t *normal_modes;
    const nm_float3 *free_normals;
    const float *tilts;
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
    NM_TRY(job.vectors);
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
        ->distances((float *)job->out + begin, job->vectors + begin, NM_MIN(end, job->count - 1) - begin);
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
    lengths[last] = cyclic ? length + nm_distance(job->vectors[last], job->vectors[first]) : length;
    return true;
}

static const void *build_lengths(nm_ctx *ctx, const nm_curves *curves) {
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(ctx, curves);
    return walk_curves(ctx, curves, (walk){.prepare = measure_segments, .visit = measure, .vectors = positions},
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
        ->bisectors((nm_float3 *)job->out + begin, job->vectors + begin, NM_MIN(end, job->count - 1) - begin);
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
    const nm_float3 *points = job->vectors + job->offsets[index];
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
    return walk_curves(ctx, curves, (walk){.prepare = bisect_corners, .visit = find_tangents, .vectors = positions},
                       sizeof(nm_float3));
}

const nm_float3 *nm_evaluated_tangents(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_tangents, ON_SHAPE};
    return nm_derive(ctx, curves, &derivation);
}

typedef struct turning {
    nm_float3 axis; // of unit length
    float cosine, sine;
} turning;

NM_INLINE turning turning_by(nm_float3 axis, float angle) {
    return (turning){axis, cosf(angle), sinf(angle)};
}

// Rodrigues' rotation.
NM_INLINE nm_float3 turn(nm_float3 vector, turning by) {
    nm_float3 along = nm_scale(by.axis, nm_dot(vector, by.axis));
    nm_float3 across = nm_sub(vector, along);
    return nm_add(nm_add(along, nm_scale(across, by.cosine)), nm_scale(nm_cross(by.axis, across), by.sine));
}

// From the chord between unit vectors, which unlike their dot product stays accurate at small angles.
NM_INLINE float angle_between(nm_float3 a, nm_float3 b) {
    bool is_acute = nm_dot(a, b) >= 0;
    float half_chord = nm_distance(a, is_acute ? b : nm_negate(b)) / 2;
    float angle = 2 * asinf(NM_MIN(half_chord, 1));
    return is_acute ? angle : (float)NM_PI - angle;
}

static nm_float3 horizontal_normal(nm_float3 tangent) {
    if (fabsf(tangent.x) + fabsf(tangent.y) < 1e-4f)
        return (nm_float3){1, 0, 0};
    return nm_normalize((nm_float3){tangent.y, -tangent.x, 0});
}

// Has no axis if the tangents are in line.
NM_INLINE turning turning_between(nm_float3 from, nm_float3 to) {
    nm_float3 axis = nm_normalize(nm_cross(from, to));
    return nm_is_zero(axis) ? (turning){0} : turning_by(axis, angle_between(from, to));
}

// Parallel transport: the normal turns just as the tangent does.
NM_INLINE nm_float3 transport(nm_float3 normal, turning by) {
    return nm_is_zero(by.axis) ? normal : nm_normalize(turn(normal, by));
}

// The angle from `a` to `b` about `axis`, between -pi and pi.
static float twist_between(nm_float3 a, nm_float3 b, nm_float3 axis) {
    a = nm_sub(a, nm_scale(axis, nm_dot(a, axis)));
    b = nm_sub(b, nm_scale(axis, nm_dot(b, axis)));
    float angle = angle_between(nm_scale(a, 1 / nm_length(a)), nm_scale(b, 1 / nm_length(b)));
    if (nm_dot(nm_cross(b, a), axis) < 0)
        angle = (float)(2 * NM_PI) - angle;
    return angle > NM_PI ? (float)(angle - 2 * NM_PI) : angle;
}

static bool minimize_twist(nm_ctx *ctx, nm_float3 *normals, const nm_float3 *tangents, int size, bool cyclic) {
    // Each normal waits for the last, but the turns do not, so they are found ahead.
    enum { AHEAD = 64 };
    turning turns[AHEAD];
    nm_float3 normal = normals[0] = horizontal_normal(tangents[0]);
    for (int done = 1, count; done < size; done += count) {
        NM_TRY(nm_poll_at(ctx, done + AHEAD - 1));
        count = NM_MIN(size - done, AHEAD);
        for (int i = 0; i < count; i++)
            turns[i] = turning_between(tangents[done + i - 1], tangents[done + i]);
        for (int i = 0; i < count; i++)
            normals[done + i] = normal = transport(normal, turns[i]);
    }
    if (!cyclic)
        return true;
    // The normal comes back twisted from its way round a loop, so every point takes its share of undoing that.
    nm_float3 returned = transport(normal, turning_between(tangents[size - 1], tangents[0]));
    float share = twist_between(normals[0], returned, tangents[0]) / (float)size;
    for (int i = 0; i < size; i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        normals[i] = turn(normals[i], turning_by(tangents[i], share * (float)i));
    }
    return true;
}

static bool find_normals(const walk *job, int index) {
    int first = job->offsets[index], end = job->offsets[index + 1];
    const nm_float3 *tangents = job->vectors;
    nm_float3 *normals = job->out;
    nm_normal_mode mode = job->normal_modes ? (nm_normal_mode)job->normal_modes[index] : NM_MINIMUM_TWIST;
    if (mode == NM_MINIMUM_TWIST) {
        bool cyclic = nm_curve_at(&job->view, index).cyclic;
        NM_TRY(minimize_twist(job->ctx, normals + first, tangents + first, end - first, cyclic));
    }
    for (int i = first; i < end; i++) {
        NM_TRY(nm_poll_at(job->ctx, i));
        if (mode == NM_FREE_NORMALS && job->free_normals)
            normals[i] = nm_normalize(job->free_normals[i]);
        else if (mode != NM_MINIMUM_TWIST)
            normals[i] = horizontal_normal(tangents[i]);
        if (job->tilts)
            normals[i] = turn(normals[i], turning_by(tangents[i], job->tilts[i]));
    }
    return true;
}

static const void *evaluate_attribute(nm_ctx *ctx, const nm_curves *curves, const char *name, nm_type type) {
    const void *values = nm_attribute_data(curves, name, NM_POINT, type);
    return values ? nm_interpolate_to_evaluated(ctx, curves, type, values) : NULL;
}

static const void *build_normals(nm_ctx *ctx, const nm_curves *curves) {
    const int8_t *modes = nm_attribute_data(curves, "normal_mode", NM_CURVE, NM_INT8);
    NM_AUTO const nm_float3 *tangents = nm_evaluated_tangents(ctx, curves);
    NM_AUTO const nm_float3 *free_normals = modes ? evaluate_attribute(ctx, curves, "custom_normal", NM_VECTOR) : NULL;
    NM_AUTO const float *tilts = evaluate_attribute(ctx, curves, "tilt", NM_FLOAT);
    NM_TRY(!nm_failed(ctx));
    walk job = {.visit = find_normals,
                .vectors = tangents,
                .normal_modes = modes,
                .free_normals = free_normals,
                .tilts = tilts};
    return walk_curves(ctx, curves, job, sizeof(nm_float3));
}

const nm_float3 *nm_evaluated_normals(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_normals, ON_SHAPE};
    return nm_derive(ctx, curves, &derivation);
}
