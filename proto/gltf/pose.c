#include "proto/gltf/pose.h"

#include "core/base/principal_axes.h"
#include "core/base/transform.h"

#include <float.h>

// The cosine between two axes, up to which rounding explains it.
#define SHEAR_TOLERANCE 1e-5

static nm_float4 rotation_of(const nm_axis frame[3]) {
    nm_mat3 axes = nm_axes_to_mat3(frame);
    nm_quat q = nm_quat_from_mat3(&axes);
    return (nm_float4){NM_CLAMP(q.x, -1, 1), NM_CLAMP(q.y, -1, 1), NM_CLAMP(q.z, -1, 1), NM_CLAMP(q.w, -1, 1)};
}

static bool fit_pose(nm_pose *out, const nm_axis columns[3], nm_float3 translation) {
    nm_axis frame[3];
    float scale[3];
    bool fits = true;
    nm_fit_frame(frame, columns);
    for (int i = 0; i < 3; i++) {
        double along = nm_axis_dot(columns[i], frame[i]);
        nm_axis rest = nm_axis_combine(columns[i], 1, frame[i], -along);
        fits &= nm_axis_dot(rest, rest) <= SHEAR_TOLERANCE * SHEAR_TOLERANCE * along * along;
        scale[i] = (float)NM_CLAMP(along, -FLT_MAX, FLT_MAX);
    }
    *out = (nm_pose){translation, rotation_of(frame), {scale[0], scale[1], scale[2]}};
    return fits;
}

bool nm_pose_from_matrix(nm_pose *out, const nm_mat4 *matrix) {
    nm_axis columns[3];
    nm_read_axes(columns, matrix);
    return fit_pose(out, columns, nm_mat4_column(matrix, 3));
}

void nm_poses_from_matrix(nm_pose *outer, nm_pose *inner, const nm_mat4 *matrix) {
    nm_axis columns[3], turns[3];
    nm_principal_axes(columns, turns, matrix);
    fit_pose(outer, columns, nm_mat4_column(matrix, 3));
    nm_float4 forward = rotation_of(turns);
    *inner = NM_POSE_IDENTITY;
    inner->rotation = (nm_float4){0 - forward.x, 0 - forward.y, 0 - forward.z, forward.w};
}

nm_mat4 nm_gltf_transform(nm_gltf *gltf, const nm_mat4 *transform) {
    nm_float3 columns[4];
    for (int i = 0; i < 4; i++) {
        const float *column = transform->m[i];
        columns[i] = nm_y_up((nm_float3){nm_gltf_finite(gltf, column[0]), nm_gltf_finite(gltf, column[1]),
                                         nm_gltf_finite(gltf, column[2])});
    }
    nm_mat4 turned = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&turned, 0, columns[0]);
    nm_mat4_set_column(&turned, 1, columns[2]);
    nm_mat4_set_column(&turned, 2, nm_negate(columns[1]));
    nm_mat4_set_column(&turned, 3, columns[3]);
    return turned;
}
