#include "core/kernels/circle.h"

#include "core/base/parallel.h"

// The centre is where the points' plane meets those that halve the two chords.
bool nm_fit_circle(nm_circle *out, nm_float3 a, nm_float3 b, nm_float3 c) {
    nm_float3 first = nm_normalize(nm_sub(b, a)), second = nm_normalize(nm_sub(c, b));
    nm_float3 to_last = nm_normalize(nm_sub(c, a));
    if (nm_is_zero(nm_sub(first, to_last)) || nm_is_zero(nm_add(first, to_last)))
        return false;
    nm_float3 normal = nm_normalize(nm_cross(first, second));
    float volume = nm_dot(normal, nm_cross(first, second));
    if (volume == 0)
        return false;
    nm_float3 first_middle = nm_lerp(a, b, 0.5f), second_middle = nm_lerp(b, c, 0.5f);
    nm_float3 sum = nm_scale(nm_cross(first, second), nm_dot(normal, first_middle));
    sum = nm_add(sum, nm_scale(nm_cross(second, normal), nm_dot(first, first_middle)));
    sum = nm_add(sum, nm_scale(nm_cross(normal, first), nm_dot(second, second_middle)));
    out->centre = nm_scale(sum, 1 / volume);
    out->start = nm_normalize(nm_cross(normal, first));
    out->quarter = first;
    out->radius = nm_distance(a, out->centre);
    return true;
}

typedef struct placing {
    nm_float3 *positions;
    nm_circle circle;
    float first_angle, step;
} placing;

static void place_points(void *data, int begin, int end) {
    const placing *job = data;
    nm_circle circle = job->circle;
    for (int i = begin; i < end; i++) {
        float angle = job->step * (float)i + job->first_angle;
        nm_float3 across = nm_add(circle.centre, nm_scale(circle.quarter, circle.radius * sinf(angle)));
        job->positions[i] = nm_add(across, nm_scale(circle.start, circle.radius * cosf(angle)));
    }
}

bool nm_place_on_circle(nm_ctx *ctx, nm_float3 *positions, int count, const nm_circle *circle, float first_angle,
                        float step) {
    return nm_parallel_for(ctx, count, NM_GRAIN, place_points, &(placing){positions, *circle, first_angle, step});
}
