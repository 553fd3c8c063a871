// Plain loops, which the compiler turns into vectors.
#include "core/geometry/polylines.h"

enum { BLOCK = 255 };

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

const nm_polyline_loops NM_FOR_ISA(nm_polyline_loops_for) = {distances, bisectors};
