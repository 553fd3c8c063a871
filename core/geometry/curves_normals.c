// Normals along evaluated curves.
#include "core/base/parallel.h"
#include "core/geometry/attributes.h"
#include "core/geometry/curves.h"
#include "core/geometry/derived.h"
#include "core/geometry/polylines.h"

// Curves up to this long can go through a vector together without a poll.
enum { LONGEST_IN_A_LANE = 4096 };

typedef struct orienting {
    nm_ctx *ctx;
    nm_curve_view view;
    const int32_t *offsets;
    const nm_float3 *tangents;
    // These three are NULL where absent.
    const int8_t *normal_modes;
    const nm_float3 *free_normals;
    const float *tilts;
    nm_float3 *normals;
} orienting;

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

static bool transport_along(nm_ctx *ctx, nm_float3 *normals, const nm_float3 *tangents, int size) {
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
    return true;
}

// The normal comes back twisted from its way round a loop, so every point takes its share of undoing that.
static bool untwist_loop(nm_ctx *ctx, nm_float3 *normals, const nm_float3 *tangents, int size) {
    nm_float3 returned = transport(normals[size - 1], turning_between(tangents[size - 1], tangents[0]));
    float share = twist_between(normals[0], returned, tangents[0]) / (float)size;
    for (int i = 0; i < size; i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        normals[i] = turn(normals[i], turning_by(tangents[i], share * (float)i));
    }
    return true;
}

static bool find_normals(const orienting *job, int index, bool is_transported) {
    int first = job->offsets[index], end = job->offsets[index + 1];
    const nm_float3 *tangents = job->tangents;
    nm_float3 *normals = job->normals;
    nm_normal_mode mode = job->normal_modes ? (nm_normal_mode)job->normal_modes[index] : NM_MINIMUM_TWIST;
    if (mode == NM_MINIMUM_TWIST) {
        bool cyclic = nm_curve_at(&job->view, index).cyclic;
        NM_TRY(is_transported || transport_along(job->ctx, normals + first, tangents + first, end - first));
        NM_TRY(!cyclic || untwist_loop(job->ctx, normals + first, tangents + first, end - first));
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

// Whether the curves from `first` on fill the lanes of a vector well.
static bool go_together(const orienting *job, int first) {
    const int32_t *offsets = job->offsets + first;
    int longest = 0;
    for (int i = 0; i < NM_MAX_WIDTH; i++) {
        NM_TRY(offsets[i] < offsets[i + 1] && !(job->normal_modes && job->normal_modes[first + i] != NM_MINIMUM_TWIST));
        longest = NM_MAX(longest, offsets[i + 1] - offsets[i]);
    }
    return longest <= LONGEST_IN_A_LANE && 6 * longest <= offsets[NM_MAX_WIDTH] - offsets[0];
}

static void find_normals_range(void *data, int begin, int end) {
    const orienting *job = data;
    for (int first = begin, count; first < end; first += count) {
        count = NM_MIN(end - first, NM_MAX_WIDTH);
        bool together = count == NM_MAX_WIDTH && go_together(job, first);
        if (together) {
            for (const int32_t *at = job->offsets + first; at < job->offsets + first + count; at++)
                job->normals[*at] = horizontal_normal(job->tangents[*at]);
            NM_DISPATCH(nm_polyline_loops_for)->transport(job->normals, job->tangents, job->offsets + first);
        }
        for (int i = first; i < first + count; i++) {
            if (job->offsets[i] < job->offsets[i + 1] && !find_normals(job, i, together))
                return;
        }
    }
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
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(ctx, curves);
    NM_TRY(!nm_failed(ctx));
    int count = curves->size[NM_CURVE], grain = nm_curve_grain(count, offsets[count]);
    if (count >= NM_MAX_WIDTH && offsets[count] <= (int64_t)count * LONGEST_IN_A_LANE)
        grain = nm_range_count(grain, NM_MAX_WIDTH) * NM_MAX_WIDTH;
    NM_AUTO nm_float3 *normals = NM_NEW(ctx, nm_float3, offsets[count]);
    orienting job = {ctx, nm_curve_view_of(curves), offsets, tangents, modes, free_normals, tilts, normals};
    NM_TRY(normals && nm_parallel_for(ctx, count, grain, find_normals_range, &job));
    return NM_TAKE(normals);
}

const nm_float3 *nm_evaluated_normals(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_normals, NM_ON_TOPOLOGY | NM_ON_POSITIONS | NM_ON_BUILTINS};
    return nm_derive(ctx, curves, &derivation);
}
