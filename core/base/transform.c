#include "core/base/transform.h"

#include <float.h>

// From the chord, since the arccosine of the dot product is coarse near 0 and pi.
float nm_angle_between(nm_float3 a, nm_float3 b) {
    a = nm_normalize_by_reciprocal(a);
    b = nm_normalize_by_reciprocal(b);
    bool acute = nm_dot(a, b) >= 0;
    float half_chord = nm_distance(a, acute ? b : nm_negate(b)) / 2;
    float angle = 2 * asinf(NM_MIN(half_chord, 1));
    return acute ? angle : (float)NM_PI - angle;
}

nm_quat nm_quat_from_euler(nm_float3 euler) {
    float cx = cosf(euler.x / 2), cy = cosf(euler.y / 2), cz = cosf(euler.z / 2);
    float sx = sinf(euler.x / 2), sy = sinf(euler.y / 2), sz = sinf(euler.z / 2);
    return (nm_quat){cy * (cx * cz) + sy * (sx * sz), cy * (sx * cz) - sy * (cx * sz), cy * (sx * sz) + sy * (cx * cz),
                     cy * (cx * sz) - sy * (sx * cz)};
}

static float sum_of_magnitudes(nm_float3 a) {
    return fabsf(a.x) + fabsf(a.y) + fabsf(a.z);
}

// Of the two sets of angles that give a rotation, the smaller.
nm_float3 nm_mat3_to_euler(const nm_mat3 *m) {
    float cos_y = hypotf(m->x.x, m->x.y);
    if (!(cos_y > 16 * FLT_EPSILON))
        return (nm_float3){atan2f(-m->z.y, m->y.y), atan2f(-m->x.z, cos_y), 0};
    nm_float3 first = {atan2f(m->y.z, m->z.z), atan2f(-m->x.z, cos_y), atan2f(m->x.y, m->x.x)};
    nm_float3 second = {atan2f(-m->y.z, -m->z.z), atan2f(-m->x.z, -cos_y), atan2f(-m->x.y, -m->x.x)};
    return sum_of_magnitudes(first) > sum_of_magnitudes(second) ? second : first;
}

nm_float3 nm_quat_to_euler(nm_quat rotation) {
    nm_mat3 m = nm_quat_to_mat3(rotation);
    return nm_mat3_to_euler(&m);
}

nm_quat nm_quat_from_axis_angle(nm_float3 axis, float angle) {
    nm_float3 part = nm_scale(axis, sinf(angle / 2));
    return (nm_quat){cosf(angle / 2), part.x, part.y, part.z};
}

static float quat_dot(nm_quat a, nm_quat b) {
    return a.w * b.w + a.x * b.x + a.y * b.y + a.z * b.z;
}

static nm_quat quat_scale(nm_quat a, float factor) {
    return (nm_quat){a.w * factor, a.x * factor, a.y * factor, a.z * factor};
}

// Mike Day, "Converting a Rotation Matrix to a Quaternion": divide by a component that is sure to be large.
nm_quat nm_quat_from_mat3(const nm_mat3 *m) {
    nm_quat q;
    float *large;
    if (m->z.z < 0 && m->x.x > m->y.y) {
        q = (nm_quat){m->y.z - m->z.y, 1 + m->x.x - m->y.y - m->z.z, m->x.y + m->y.x, m->z.x + m->x.z};
        large = &q.x;
    } else if (m->z.z < 0) {
        q = (nm_quat){m->z.x - m->x.z, m->x.y + m->y.x, 1 - m->x.x + m->y.y - m->z.z, m->y.z + m->z.y};
        large = &q.y;
    } else if (m->x.x < -m->y.y) {
        q = (nm_quat){m->x.y - m->y.x, m->z.x + m->x.z, m->y.z + m->z.y, 1 - m->x.x - m->y.y + m->z.z};
        large = &q.z;
    } else {
        q = (nm_quat){1 + m->x.x + m->y.y + m->z.z, m->y.z - m->z.y, m->z.x - m->x.z, m->x.y - m->y.x};
        large = &q.w;
    }
    float divisor = (q.w < 0 ? -2 : 2) * sqrtf(*large);
    q = quat_scale(q, 1 / divisor);
    *large = divisor / 4;
    return q;
}

nm_mat3 nm_quat_to_mat3(nm_quat rotation) {
    double w = M_SQRT2 * rotation.w, x = M_SQRT2 * rotation.x, y = M_SQRT2 * rotation.y, z = M_SQRT2 * rotation.z;
    return (nm_mat3){{(float)(1 - y * y - z * z), (float)(w * z + x * y), (float)(x * z - w * y)},
                     {(float)(x * y - w * z), (float)(1 - x * x - z * z), (float)(w * x + y * z)},
                     {(float)(w * y + x * z), (float)(y * z - w * x), (float)(1 - x * x - y * y)}};
}

nm_quat nm_quat_multiply(nm_quat a, nm_quat b) {
    return (nm_quat){a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z, a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
                     a.w * b.y + a.y * b.w + a.z * b.x - a.x * b.z, a.w * b.z + a.z * b.w + a.x * b.y - a.y * b.x};
}

nm_float3 nm_quat_rotate(nm_quat q, nm_float3 v) {
    nm_quat s = {-q.x * v.x - q.y * v.y - q.z * v.z, q.w * v.x + q.y * v.z - q.z * v.y,
                 q.w * v.y + q.z * v.x - q.x * v.z, q.w * v.z + q.x * v.y - q.y * v.x};
    return (nm_float3){s.x * q.w - s.w * q.x - s.y * q.z + s.z * q.y, s.y * q.w - s.w * q.y - s.z * q.x + s.x * q.z,
                       s.z * q.w - s.w * q.z - s.x * q.y + s.y * q.x};
}

nm_float3 nm_quat_to_expmap(nm_quat rotation) {
    nm_float3 part = {rotation.x, rotation.y, rotation.z};
    float sine = nm_length(part);
    if (sine < 0.0005f)
        return (nm_float3){0, 0, 0};
    return nm_scale(nm_divide(part, sine), 2 * atan2f(sine, rotation.w));
}

nm_quat nm_quat_from_expmap(nm_float3 expmap) {
    nm_float3 axis = nm_normalize(expmap);
    return nm_is_zero(axis) ? NM_QUAT_IDENTITY : nm_quat_from_axis_angle(axis, nm_length(expmap));
}

nm_quat nm_quat_slerp(nm_quat a, nm_quat b, float factor) {
    float cosine = quat_dot(a, b), of_a = 1 - factor, of_b = factor;
    if (fabsf(cosine) < 1 - 1e-4f) {
        float angle = acosf(fabsf(cosine)), sine = sinf(angle);
        of_a = sinf(of_a * angle) / sine;
        of_b = sinf(of_b * angle) / sine;
    }
    a = quat_scale(a, cosine < 0 ? -of_a : of_a);
    b = quat_scale(b, of_b);
    return (nm_quat){a.w + b.w, a.x + b.x, a.y + b.y, a.z + b.z};
}

nm_mat4 nm_mat4_compose(nm_float3 translation, nm_quat rotation, nm_float3 scale) {
    nm_mat3 axes = nm_quat_to_mat3(rotation);
    nm_mat4 m = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&m, 0, nm_scale(axes.x, scale.x));
    nm_mat4_set_column(&m, 1, nm_scale(axes.y, scale.y));
    nm_mat4_set_column(&m, 2, nm_scale(axes.z, scale.z));
    nm_mat4_set_column(&m, 3, translation);
    return m;
}

void nm_mat4_decompose(const nm_mat4 *m, nm_float3 *translation, nm_quat *rotation, nm_float3 *scale) {
    nm_mat3 axes = nm_mat4_linear_part(m);
    *translation = nm_mat4_column(m, 3);
    *scale = (nm_float3){nm_length(axes.x), nm_length(axes.y), nm_length(axes.z)};
    axes = (nm_mat3){nm_normalize(axes.x), nm_normalize(axes.y), nm_normalize(axes.z)};
    if (nm_dot(nm_cross(axes.x, axes.y), axes.z) < 0) {
        axes = (nm_mat3){nm_negate(axes.x), nm_negate(axes.y), nm_negate(axes.z)};
        *scale = nm_negate(*scale);
    }
    *rotation = nm_quat_from_euler(nm_mat3_to_euler(&axes));
}

nm_quat nm_mat4_to_quat(const nm_mat4 *m) {
    nm_float3 translation, scale;
    nm_quat rotation;
    nm_mat4_decompose(m, &translation, &rotation, &scale);
    return rotation;
}

static float cofactor(const nm_mat4 *m, int column, int row) {
    nm_float3 kept[3];
    for (int i = 0; i < 3; i++) {
        const float *from = m->m[i + (i >= column)];
        kept[i] = (nm_float3){from[row <= 0], from[1 + (row <= 1)], from[2 + (row <= 2)]};
    }
    float minor = nm_dot(nm_cross(kept[0], kept[1]), kept[2]);
    return (column + row) % 2 ? -minor : minor;
}

float nm_mat4_determinant(const nm_mat4 *m) {
    float sum = 0;
    for (int row = 0; row < 4; row++)
        sum += m->m[0][row] * cofactor(m, 0, row);
    return sum;
}

bool nm_mat4_invert(nm_mat4 *inverse, const nm_mat4 *m) {
    float determinant = nm_mat4_determinant(m);
    nm_mat4 result = {0};
    for (int i = 0; i < 16 && determinant != 0; i++)
        result.m[i / 4][i % 4] = cofactor(m, i % 4, i / 4) / determinant;
    *inverse = result;
    return determinant != 0;
}
