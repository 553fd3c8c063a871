// Weighted sums of the values on control points, for four evaluated points at a time.
#pragma once

#include "core/geometry/splines.h"

#include <string.h>

// The floats in a type that blends component by component; 0 for any other.
static inline int nm_float_width(nm_type type) {
    bool is_floats =
        type == NM_FLOAT || type == NM_FLOAT2 || type == NM_VECTOR || type == NM_FLOAT4 || type == NM_COLOR;
    return is_floats ? nm_types[type].components : 0;
}

// Four samples at a time: each of the `count` control points has a weight in each.
static inline void nm_blend_any_floats(void *array, const void *source, int target, int samples, const int32_t *points,
                                       const nm_four_floats *weights, int count, nm_four_floats scale, size_t width) {
    for (size_t axis = 0; axis < width; axis++) {
        const float *values = (const float *)source + axis;
        nm_four_floats sum = values[points[0] * width] * weights[0];
        for (int i = 1; i < count; i++)
            sum += values[points[i] * width] * weights[i];
        sum *= scale;
        float *out = (float *)array + target * width + axis;
        for (int i = 0; i < samples; i++)
            out[i * width] = sum[i];
    }
}

// Does nothing for types that are not floats. Positions deserve a loop of their own.
NM_INLINE void nm_blend_four(void *array, nm_type type, const void *source, int target, int samples,
                             const int32_t *points, const nm_four_floats *weights, int count, nm_four_floats scale) {
    if (type != NM_VECTOR || samples < 4) {
        nm_blend_any_floats(array, source, target, samples, points, weights, count, scale, nm_float_width(type));
        return;
    }
    const nm_float3 *values = (const nm_float3 *)source;
    nm_four_floats x = values[*points].x * *weights, y = values[*points].y * *weights, z = values[*points].z * *weights;
#pragma GCC unroll 3
    for (int i = 1; i < count; i++) {
        x += values[points[i]].x * weights[i];
        y += values[points[i]].y * weights[i];
        z += values[points[i]].z * weights[i];
    }
    x *= scale;
    y *= scale;
    z *= scale;
    const nm_four_floats interleaved[] = {{x[0], y[0], z[0], x[1]}, {y[1], z[1], x[2], y[2]}, {z[2], x[3], y[3], z[3]}};
    memcpy((nm_float3 *)array + target, interleaved, sizeof interleaved);
}

static inline nm_four_floats nm_four_from(int first) {
    typedef int32_t four_ints __attribute__((vector_size(16)));
    return __builtin_convertvector((four_ints){0, 1, 2, 3} + first, nm_four_floats);
}
