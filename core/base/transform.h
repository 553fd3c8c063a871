// Rotations and affine transforms. Euler angles are XYZ, in radians.
#pragma once

#include "core/base/linear.h"

// From 0 to pi, for vectors of any length.
float nm_angle_between(nm_float3 a, nm_float3 b);

// The matrix has an inverse.
nm_mat3 nm_mat3_invert(const nm_mat3 *m);

nm_quat nm_quat_from_euler(nm_float3 euler);
nm_float3 nm_quat_to_euler(nm_quat rotation);
// `axis` has unit length.
nm_quat nm_quat_from_axis_angle(nm_float3 axis, float angle);
// The identity for a quaternion of zero.
nm_quat nm_quat_normalize(nm_quat q);
// The columns are orthonormal and right-handed.
nm_quat nm_quat_from_mat3(const nm_mat3 *rotation);
nm_mat3 nm_quat_to_mat3(nm_quat rotation);
// Applies b, then a.
nm_quat nm_quat_multiply(nm_quat a, nm_quat b);
// The exponential map: the axis scaled by the angle. Rotations are averaged in this form.
nm_float3 nm_quat_to_expmap(nm_quat rotation);
nm_quat nm_quat_from_expmap(nm_float3 expmap);
nm_quat nm_quat_slerp(nm_quat a, nm_quat b, float factor);

nm_mat4 nm_mat4_compose(nm_float3 translation, nm_quat rotation, nm_float3 scale);
// Takes any matrix, mirrored, sheared or singular, as Separate Transform does: the scale is never negative.
// `rotation` may be NULL.
void nm_mat4_decompose(const nm_mat4 *m, nm_float3 *translation, nm_quat *rotation, nm_float3 *scale);
// The rotation that a matrix converts to on a link.
nm_quat nm_mat4_to_quat(const nm_mat4 *m);
float nm_mat4_determinant(const nm_mat4 *m);
// False, and a zero matrix, if there is no inverse.
bool nm_mat4_invert(nm_mat4 *inverse, const nm_mat4 *m);

// Initialisers, so that floats and vectors of floats share one formula. Rotating v by q is (q v) conj(q).
// clang-format off
#define NM_QUAT_PRODUCT(a, b) { \
    (a).w * (b).w - (a).x * (b).x - (a).y * (b).y - (a).z * (b).z, \
    (a).w * (b).x + (a).x * (b).w + (a).y * (b).z - (a).z * (b).y, \
    (a).w * (b).y + (a).y * (b).w + (a).z * (b).x - (a).x * (b).z, \
    (a).w * (b).z + (a).z * (b).w + (a).x * (b).y - (a).y * (b).x}
#define NM_QUAT_TIMES_VECTOR(q, v) { \
    -(q).x * (v).x - (q).y * (v).y - (q).z * (v).z, \
    (q).w * (v).x + (q).y * (v).z - (q).z * (v).y, \
    (q).w * (v).y + (q).z * (v).x - (q).x * (v).z, \
    (q).w * (v).z + (q).x * (v).y - (q).y * (v).x}
#define NM_QUAT_TIMES_CONJUGATE(a, q) { \
    (a).x * (q).w - (a).w * (q).x - (a).y * (q).z + (a).z * (q).y, \
    (a).y * (q).w - (a).w * (q).y - (a).z * (q).x + (a).x * (q).z, \
    (a).z * (q).w - (a).w * (q).z - (a).x * (q).y + (a).y * (q).x}
// The columns of a rotation around the unit axis `n`, where `s` is n times the sine and `v` is one minus the cosine.
#define NM_RODRIGUES(n, s, cosine, v) { \
    {(n).x * (n).x * (v) + (cosine), (n).x * (n).y * (v) + (s).z, (n).x * (n).z * (v) - (s).y}, \
    {(n).x * (n).y * (v) - (s).z, (n).y * (n).y * (v) + (cosine), (n).y * (n).z * (v) + (s).x}, \
    {(n).x * (n).z * (v) + (s).y, (n).y * (n).z * (v) - (s).x, (n).z * (n).z * (v) + (cosine)}}
// clang-format on
