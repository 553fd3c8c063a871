// Rotations and affine transforms. Euler angles are XYZ, in radians.
#pragma once

#include "core/base/linear.h"

// From 0 to pi, for vectors of any length.
float nm_angle_between(nm_float3 a, nm_float3 b);

nm_quat nm_quat_from_euler(nm_float3 euler);
nm_float3 nm_quat_to_euler(nm_quat rotation);
// The columns have unit length.
nm_float3 nm_mat3_to_euler(const nm_mat3 *rotation);
// `axis` has unit length.
nm_quat nm_quat_from_axis_angle(nm_float3 axis, float angle);
// The columns are orthonormal and right-handed.
nm_quat nm_quat_from_mat3(const nm_mat3 *rotation);
nm_mat3 nm_quat_to_mat3(nm_quat rotation);
// Applies b, then a.
nm_quat nm_quat_multiply(nm_quat a, nm_quat b);
nm_float3 nm_quat_rotate(nm_quat rotation, nm_float3 vector);
// The exponential map: the axis scaled by the angle. Rotations are averaged in this form.
nm_float3 nm_quat_to_expmap(nm_quat rotation);
nm_quat nm_quat_from_expmap(nm_float3 expmap);
nm_quat nm_quat_slerp(nm_quat a, nm_quat b, float factor);

nm_mat4 nm_mat4_compose(nm_float3 translation, nm_quat rotation, nm_float3 scale);
// Takes any matrix, mirrored, sheared or singular, as Separate Transform does.
void nm_mat4_decompose(const nm_mat4 *m, nm_float3 *translation, nm_quat *rotation, nm_float3 *scale);
// The rotation that a matrix converts to on a link.
nm_quat nm_mat4_to_quat(const nm_mat4 *m);
float nm_mat4_determinant(const nm_mat4 *m);
// False, and a zero matrix, if there is no inverse.
bool nm_mat4_invert(nm_mat4 *inverse, const nm_mat4 *m);
