// Small vectors and matrices. Sums run from x to z, the order that gives Blender's bits.
#pragma once

#include "core/base/common.h"

#include <math.h>

typedef struct nm_int2 {
    int32_t x, y;
} nm_int2;

typedef struct nm_int3 {
    int32_t x, y, z;
} nm_int3;

typedef struct nm_float2 {
    float x, y;
} nm_float2;

typedef struct nm_float3 {
    float x, y, z;
} nm_float3;

// Also a linear colour: red, green, blue, alpha.
typedef struct nm_float4 {
    float x, y, z, w;
} nm_float4;

typedef struct nm_quat {
    float w, x, y, z;
} nm_quat;

typedef struct nm_mat3 {
    nm_float3 x, y, z; // columns
} nm_mat3;

typedef struct nm_mat4 {
    float m[4][4]; // [column][row]
} nm_mat4;

#define NM_PI 3.14159265358979323846
#define NM_QUAT_IDENTITY ((nm_quat){1, 0, 0, 0})
#define NM_MAT4_IDENTITY ((nm_mat4){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}})

// Truncates. Out of range and NaN give INT32_MIN, as in Blender on x86, where a cast would be undefined.
static inline int32_t nm_int_from_float(float a) {
    return fabsf(a) < 0x1p31f ? (int32_t)a : INT32_MIN;
}

static inline nm_float3 nm_add(nm_float3 a, nm_float3 b) {
    return (nm_float3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline nm_float3 nm_sub(nm_float3 a, nm_float3 b) {
    return (nm_float3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline nm_float3 nm_mul(nm_float3 a, nm_float3 b) {
    return (nm_float3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static inline nm_float3 nm_scale(nm_float3 a, float factor) {
    return (nm_float3){a.x * factor, a.y * factor, a.z * factor};
}

static inline nm_float3 nm_divide(nm_float3 a, float divisor) {
    return (nm_float3){a.x / divisor, a.y / divisor, a.z / divisor};
}

static inline nm_float3 nm_negate(nm_float3 a) {
    return (nm_float3){-a.x, -a.y, -a.z};
}

static inline nm_float3 nm_lerp(nm_float3 a, nm_float3 b, float factor) {
    return nm_add(nm_scale(a, 1 - factor), nm_scale(b, factor));
}

static inline float nm_dot(nm_float3 a, nm_float3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline nm_float3 nm_cross(nm_float3 a, nm_float3 b) {
    return (nm_float3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline float nm_length(nm_float3 a) {
    return sqrtf(nm_dot(a, a));
}

static inline float nm_distance(nm_float3 a, nm_float3 b) {
    return nm_length(nm_sub(a, b));
}

static inline bool nm_is_zero(nm_float3 a) {
    return a.x == 0 && a.y == 0 && a.z == 0;
}

// Zero for a vector too short to have a direction.
static inline nm_float3 nm_normalize(nm_float3 a) {
    float squared = nm_dot(a, a);
    return squared > 1e-35f ? nm_divide(a, sqrtf(squared)) : (nm_float3){0, 0, 0};
}

// Differs from nm_normalize in the last bit. Blender has both.
static inline nm_float3 nm_normalize_by_reciprocal(nm_float3 a) {
    float squared = nm_dot(a, a);
    return squared > 1e-35f ? nm_scale(a, 1 / sqrtf(squared)) : (nm_float3){0, 0, 0};
}

static inline nm_float3 nm_mat3_apply(const nm_mat3 *m, nm_float3 a) {
    return nm_add(nm_add(nm_scale(m->x, a.x), nm_scale(m->y, a.y)), nm_scale(m->z, a.z));
}

static inline nm_float3 nm_mat4_column(const nm_mat4 *m, int column) {
    return (nm_float3){m->m[column][0], m->m[column][1], m->m[column][2]};
}

static inline void nm_mat4_set_column(nm_mat4 *m, int column, nm_float3 a) {
    m->m[column][0] = a.x;
    m->m[column][1] = a.y;
    m->m[column][2] = a.z;
}

static inline nm_mat3 nm_mat4_linear_part(const nm_mat4 *m) {
    return (nm_mat3){nm_mat4_column(m, 0), nm_mat4_column(m, 1), nm_mat4_column(m, 2)};
}

static inline nm_float3 nm_transform_direction(const nm_mat4 *m, nm_float3 a) {
    nm_mat3 linear = nm_mat4_linear_part(m);
    return nm_mat3_apply(&linear, a);
}

static inline nm_float3 nm_transform_point(const nm_mat4 *m, nm_float3 a) {
    return nm_add(nm_transform_direction(m, a), nm_mat4_column(m, 3));
}

// Applies b, then a.
static inline nm_mat4 nm_mat4_multiply(const nm_mat4 *a, const nm_mat4 *b) {
    nm_mat4 product;
    for (int column = 0; column < 4; column++) {
        const float *by = b->m[column];
        for (int row = 0; row < 4; row++)
            product.m[column][row] =
                (a->m[0][row] * by[0] + a->m[1][row] * by[1]) + (a->m[2][row] * by[2] + a->m[3][row] * by[3]);
    }
    return product;
}
