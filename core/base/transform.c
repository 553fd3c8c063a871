#include "core/base/transform.h"

#include "core/base/quat_inline.h"

#include "core/base/simd_arctangent.h"

#include <float.h>

// From the chord, since the arccosine of the dot product is coarse near 0 and pi.
static float angle_between_units(nm_float3 a, nm_float3 b) {
    bool acute = nm_dot(a, b) >= 0;
    float half_chord = nm_distance(a, acute ? b : nm_negate(b)) / 2;
    float angle = 2 * asinf(NM_MIN(half_chord, 1));
    return acute ? angle : (float)NM_PI - angle;
}

float nm_angle_between(nm_float3 a, nm_float3 b) {
    return angle_between_units(nm_normalize_by_reciprocal(a), nm_normalize_by_reciprocal(b));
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

// With the arctangent that fields use, which also does three in the time of one.
static nm_float3 bearings(nm_float3 y, nm_float3 x) {
    nm_vf angles = nm_vf_atan2((nm_vf){y.x, y.y, y.z}, (nm_vf){x.x, x.y, x.z});
    return (nm_float3){angles[0], angles[1], angles[2]};
}

// Of the two sets of angles that give a rotation, the smaller. With Y at a right angle, X and Z turn about one axis.
static nm_float3 angles_of(const nm_mat3 *m) {
    float cos_y = hypotf(m->x.x, m->x.y);
    if (!(cos_y > 16 * FLT_EPSILON))
        return bearings((nm_float3){-m->z.y, -m->x.z, 0}, (nm_float3){m->y.y, cos_y, 1});
    nm_float3 first = bearings((nm_float3){m->y.z, -m->x.z, m->x.y}, (nm_float3){m->z.z, cos_y, m->x.x});
    nm_float3 second = bearings((nm_float3){-m->y.z, -m->x.z, -m->x.y}, (nm_float3){-m->z.z, -cos_y, -m->x.x});
    return sum_of_magnitudes(first) > sum_of_magnitudes(second) ? second : first;
}

nm_float3 nm_quat_to_euler(nm_quat rotation) {
    nm_mat3 m = nm_quat_to_mat3(rotation);
    return angles_of(&m);
}

nm_quat nm_quat_from_axis_angle(nm_float3 axis, float angle) {
    nm_float3 part = nm_scale(axis, sinf(angle / 2));
    return (nm_quat){cosf(angle / 2), part.x, part.y, part.z};
}

// Returns the angle, from 0 to 2 pi. Next to no rotation gives zero, about Y.
static float to_axis_angle(nm_quat rotation, nm_float3 *axis) {
    nm_float3 part = {rotation.x, rotation.y, rotation.z};
    float sine = nm_length(part);
    if (sine < 0.0005f) {
        *axis = nm_scale((nm_float3){0, 1, 0}, (float)((rotation.w > 0) - (rotation.w < 0)));
        return 0;
    }
    *axis = nm_divide(part, sine);
    return 2 * atan2f(sine, rotation.w);
}

static float quat_dot(nm_quat a, nm_quat b) {
    return a.w * b.w + a.x * b.x + a.y * b.y + a.z * b.z;
}

static nm_quat quat_scale(nm_quat a, float factor) {
    return (nm_quat){a.w * factor, a.x * factor, a.y * factor, a.z * factor};
}

nm_quat nm_quat_normalize(nm_quat q) {
    return nm_quat_normalize_inline(q);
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
    return fabsf(quat_dot(q, q) - 1) >= 0.0006f ? nm_quat_normalize(q) : q;
}

nm_mat3 nm_quat_to_mat3(nm_quat rotation) {
    return nm_quat_to_mat3_inline(rotation);
}

nm_quat nm_quat_multiply(nm_quat a, nm_quat b) {
    return (nm_quat)NM_QUAT_PRODUCT(a, b);
}

nm_float3 nm_quat_to_expmap(nm_quat rotation) {
    nm_float3 axis;
    float angle = to_axis_angle(rotation, &axis);
    return nm_scale(axis, angle);
}

nm_quat nm_quat_from_expmap(nm_float3 expmap) {
    nm_float3 axis = nm_normalize(expmap);
    const float half_turn = (float)NM_PI;
    // The angle is brought within half a turn, the shorter way round.
    float shifted = nm_length(expmap) + half_turn;
    float wrapped = shifted - floorf(shifted / (2 * half_turn)) * (2 * half_turn) - half_turn;
    return nm_is_zero(axis) ? NM_QUAT_IDENTITY : nm_quat_from_axis_angle(axis, wrapped);
}

nm_quat nm_quat_slerp(nm_quat a, nm_quat b, float factor) {
    nm_quat change = nm_quat_multiply((nm_quat){a.w, -a.x, -a.y, -a.z}, b);
    if (change.w < 0)
        change = quat_scale(change, -1);
    float half_angle = factor * acosf(NM_MIN(change.w, 1));
    nm_float3 part = nm_scale(nm_normalize((nm_float3){change.x, change.y, change.z}), sinf(half_angle));
    return nm_quat_multiply(a, (nm_quat){cosf(half_angle), part.x, part.y, part.z});
}

nm_mat4 nm_mat4_compose(nm_float3 translation, nm_quat rotation, nm_float3 scale) {
    nm_mat3 axes = nm_quat_to_mat3(rotation);
    nm_mat4 m = NM_MAT4_IDENTITY;
    // Whole products, for the signs of their zeros.
    nm_mat4_set_column(&m, 0, nm_mat3_apply(&axes, (nm_float3){scale.x, 0, 0}));
    nm_mat4_set_column(&m, 1, nm_mat3_apply(&axes, (nm_float3){0, scale.y, 0}));
    nm_mat4_set_column(&m, 2, nm_mat3_apply(&axes, (nm_float3){0, 0, scale.z}));
    nm_mat4_set_column(&m, 3, translation);
    return m;
}

void nm_mat4_decompose(const nm_mat4 *m, nm_float3 *translation, nm_quat *rotation, nm_float3 *scale) {
    nm_mat3 axes = nm_mat4_linear_part(m);
    *translation = nm_mat4_column(m, 3);
    *scale = (nm_float3){nm_length(axes.x), nm_length(axes.y), nm_length(axes.z)};
    axes = (nm_mat3){nm_normalize(axes.x), nm_normalize(axes.y), nm_normalize(axes.z)};
    if (rotation)
        *rotation = nm_quat_from_euler(angles_of(&axes));
}

nm_quat nm_mat4_to_quat(const nm_mat4 *m) {
    nm_float3 translation, scale;
    nm_quat rotation;
    nm_mat4_decompose(m, &translation, &rotation, &scale);
    return rotation;
}
