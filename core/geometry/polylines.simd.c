#include "core/geometry/polylines.h"

#include "core/base/simd_linear.h"
#include "core/base/simd_math.h"

enum { BLOCK = 255 };

// This and the next are plain loops, which the compiler turns into vectors.
static void distances(float *restrict out, const nm_float3 *restrict points, int count) {
    for (size_t i = 0; i < (size_t)count; i++)
        out[i] = nm_distance(points[i], points[i + 1]);
}

static void block_of_bisectors(nm_float3 *restrict out, const nm_float3 *restrict before, size_t count) {
    float x[BLOCK + 1], y[BLOCK + 1], z[BLOCK + 1];
    for (size_t i = 0; i <= count; i++) {
        nm_float3 step = nm_sub(before[i + 1], before[i]);
        float length = nm_length(step), divisor = length < NM_SHORTEST_SEGMENT ? NAN : length;
        x[i] = step.x / divisor;
        y[i] = step.y / divisor;
        z[i] = step.z / divisor;
    }
    for (size_t i = 0; i < count; i++) {
        nm_float3 sum = {x[i] + x[i + 1], y[i] + y[i + 1], z[i] + z[i + 1]};
        float length = nm_length(sum), divisor = length < NM_SHARP_TURN ? NAN : length;
        out[i].x = sum.x / divisor;
        out[i].y = sum.y / divisor;
        out[i].z = sum.z / divisor;
    }
}

static void bisectors(nm_float3 *out, const nm_float3 *points, int count) {
    for (int done = 0; done < count; done += BLOCK)
        block_of_bisectors(out + done, points + done - 1, NM_MIN(count - done, BLOCK));
}

NM_INLINE nm_vf3 cross(nm_vf3 a, nm_vf3 b) {
    return (nm_vf3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

NM_INLINE nm_vf3 gather(const nm_float3 *vectors, nm_vi at) {
    float x[NM_WIDTH], y[NM_WIDTH], z[NM_WIDTH];
#pragma GCC unroll 16
    for (int lane = 0; lane < NM_WIDTH; lane++) {
        x[lane] = vectors[at[lane]].x;
        y[lane] = vectors[at[lane]].y;
        z[lane] = vectors[at[lane]].z;
    }
    return (nm_vf3){*(const nm_vf *)x, *(const nm_vf *)y, *(const nm_vf *)z};
}

// The steps of curves_normals.c, to the bit.
NM_INLINE nm_vf3 transported(nm_vf3 normal, nm_vf3 from, nm_vf3 to, nm_vi lanes) {
    nm_vf3 axis = nm_vf3_normalize(cross(from, to));
    lanes &= ~nm_vf3_is_zero(axis);
    nm_vi is_acute = nm_vf3_dot(from, to) >= 0;
    nm_vf half_chord = nm_vf3_length(nm_vf3_sub(from, nm_vf3_select(is_acute, to, nm_vf3_negate(to)))) / 2;
    nm_vf angle = 2 * nm_vf_patch(nm_vf_splat(0), lanes, asinf, nm_vf_min(half_chord, nm_vf_splat(1)));
    angle = nm_vf_select(is_acute, angle, (float)NM_PI - angle);
    nm_vf3 along = nm_vf3_scale(axis, nm_vf3_dot(normal, axis)), across = nm_vf3_sub(normal, along);
    nm_vf3 turned = nm_vf3_add(nm_vf3_add(along, nm_vf3_scale(across, nm_vf_cos(angle))),
                               nm_vf3_scale(cross(axis, across), nm_vf_sin(angle)));
    return nm_vf3_select(lanes, nm_vf3_normalize(turned), normal);
}

// Each normal waits for the last, so a lane takes a curve. One that has ended stays at its last point.
static void transport(nm_float3 *normals, const nm_float3 *tangents, const int32_t *offsets) {
    for (const int32_t *first = offsets; first < offsets + NM_MAX_WIDTH; first += NM_WIDTH) {
        nm_vi at = *(const nm_vi *)first, last = *(const nm_vi *)(first + 1) - 1;
        nm_vf3 normal = gather(normals, at), from = gather(tangents, at);
        for (nm_vi lanes; nm_vi_any(lanes = at < last);) {
            at -= lanes;
            nm_vf3 to = gather(tangents, at);
            normal = transported(normal, from, to, lanes);
            from = to;
            for (int lane = 0; lane < NM_WIDTH; lane++)
                normals[at[lane]] = (nm_float3){normal.x[lane], normal.y[lane], normal.z[lane]};
        }
    }
}

const nm_polyline_loops NM_FOR_ISA(nm_polyline_loops_for) = {distances, bisectors, transport};
