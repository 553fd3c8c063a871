// Rotations on vectors. Those that transform.h has too keep its order of operations.
#pragma once

#include "core/base/simd_linear.h"

typedef struct nm_vquat {
    nm_vf w, x, y, z;
} nm_vquat;

// Its columns.
typedef struct nm_vmat3 {
    nm_vf3 x, y, z;
} nm_vmat3;

NM_INLINE nm_vf3 nm_vf3_splat(float x, float y, float z) {
    return (nm_vf3){nm_vf_splat(x), nm_vf_splat(y), nm_vf_splat(z)};
}

NM_INLINE nm_vf3 nm_vf3_normalize_by_reciprocal(nm_vf3 a) {
    nm_vf squared = nm_vf3_dot(a, a);
    return nm_vf3_keep(squared > 1e-35f, nm_vf3_scale(a, 1 / nm_vf_sqrt(squared)));
}

NM_INLINE nm_vi nm_vf3_points_somewhere(nm_vf3 a) {
    return (nm_vf_abs(a.x) > 0) | (nm_vf_abs(a.y) > 0) | (nm_vf_abs(a.z) > 0);
}

NM_INLINE nm_vf3 nm_vf3_cross(nm_vf3 a, nm_vf3 b) {
    return (nm_vf3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

NM_INLINE nm_vf nm_vf_difference_of_products(nm_vf a, nm_vf b, nm_vf c, nm_vf d) {
    return nm_vf_from_double(nm_vd_from_float(a) * nm_vd_from_float(b) - nm_vd_from_float(c) * nm_vd_from_float(d));
}

NM_INLINE nm_vf3 nm_vf3_precise_cross(nm_vf3 a, nm_vf3 b) {
    return (nm_vf3){nm_vf_difference_of_products(a.y, b.z, a.z, b.y), nm_vf_difference_of_products(a.z, b.x, a.x, b.z),
                    nm_vf_difference_of_products(a.x, b.y, a.y, b.x)};
}

NM_INLINE nm_vf3 nm_vmat3_apply(const nm_vmat3 *m, nm_vf3 a) {
    return nm_vf3_apply(m->x, m->y, m->z, a);
}

NM_INLINE nm_vquat nm_vquat_select(nm_vi mask, nm_vquat if_set, nm_vquat if_clear) {
    return (nm_vquat){nm_vf_select(mask, if_set.w, if_clear.w), nm_vf_select(mask, if_set.x, if_clear.x),
                      nm_vf_select(mask, if_set.y, if_clear.y), nm_vf_select(mask, if_set.z, if_clear.z)};
}

NM_INLINE nm_vquat nm_vquat_scale(nm_vquat q, nm_vf factor) {
    return (nm_vquat){q.w * factor, q.x * factor, q.y * factor, q.z * factor};
}

NM_INLINE nm_vf nm_vquat_squared(nm_vquat q) {
    return q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z;
}

// The identity for a quaternion of zero.
NM_INLINE nm_vquat nm_vquat_normalize(nm_vquat q) {
    nm_vf length = nm_vf_sqrt(nm_vquat_squared(q));
    return nm_vquat_select(length == 0, (nm_vquat){nm_vf_splat(1)}, nm_vquat_scale(q, 1 / length));
}

#define nm_vmat3_from_euler NM_FOR_ISA(nm_vmat3_from_euler)
#define nm_vmat3_from_axis_angle NM_FOR_ISA(nm_vmat3_from_axis_angle)
#define nm_vmat3_from_quat NM_FOR_ISA(nm_vmat3_from_quat)
#define nm_vmat3_euler_of_product NM_FOR_ISA(nm_vmat3_euler_of_product)
#define nm_vquat_from_euler NM_FOR_ISA(nm_vquat_from_euler)
#define nm_vquat_from_axis_angle NM_FOR_ISA(nm_vquat_from_axis_angle)
#define nm_vquat_from_axes NM_FOR_ISA(nm_vquat_from_axes)
#define nm_vquat_from_mat3 NM_FOR_ISA(nm_vquat_from_mat3)
#define nm_vquat_slerp NM_FOR_ISA(nm_vquat_slerp)
#define nm_vquat_to_euler NM_FOR_ISA(nm_vquat_to_euler)

nm_vmat3 nm_vmat3_from_euler(nm_vf3 euler);
nm_vmat3 nm_vmat3_from_axis_angle(nm_vf3 axis, nm_vf angle);
// Rotates after scaling.
nm_vmat3 nm_vmat3_from_quat(nm_vquat rotation, nm_vf3 scale);
// The angles of b followed by a.
nm_vf3 nm_vmat3_euler_of_product(const nm_vmat3 *a, const nm_vmat3 *b);

nm_vquat nm_vquat_from_euler(nm_vf3 euler);
// `axis` has unit length.
nm_vquat nm_vquat_from_axis_angle(nm_vf3 axis, nm_vf angle);
// The rotation of any matrix with these axes, as in nm_mat4_decompose.
nm_vquat nm_vquat_from_axes(const nm_vmat3 *axes);
// The columns are orthonormal and right-handed.
nm_vquat nm_vquat_from_mat3(const nm_vmat3 *m);
nm_vf3 nm_vquat_to_euler(nm_vquat rotation);
nm_vquat nm_vquat_slerp(nm_vquat a, nm_vquat b, nm_vf factor);
