// glTF places a mesh by a translation, a rotation and a scale, never by a matrix that shears.
#pragma once

#include "proto/gltf/document.h"

typedef struct nm_pose {
    nm_float3 translation;
    nm_float4 rotation; // x, y, z, w
    nm_float3 scale;
} nm_pose;

#define NM_POSE_IDENTITY ((nm_pose){{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}})

// The same transform between spaces that have Y up, with only finite numbers.
nm_mat4 nm_gltf_transform(nm_gltf *gltf, const nm_mat4 *transform);

// False if the matrix shears. Any other will do, singular ones too. A mirror makes one of the scales negative.
bool nm_pose_from_matrix(nm_pose *out, const nm_mat4 *matrix);

// Any matrix is a rotation (`inner`) followed by a pose (`outer`).
void nm_poses_from_matrix(nm_pose *outer, nm_pose *inner, const nm_mat4 *matrix);
