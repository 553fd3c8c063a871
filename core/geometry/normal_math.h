// The arithmetic that face, vertex and corner normals share.
#pragma once

#include "core/geometry/component.h"

// Newell's method: the face's normal, as long as twice its area.
static inline nm_float3 nm_newell_vector(const nm_mesh *mesh, int face) {
    const nm_float3 *positions = nm_positions(mesh);
    int end = mesh->offsets[face + 1];
    nm_float3 sum = {0, 0, 0}, a = positions[mesh->corner_verts[end - 1]];
    for (int corner = mesh->offsets[face]; corner < end; corner++) {
        nm_float3 b = positions[mesh->corner_verts[corner]];
        sum = nm_add(sum, (nm_float3){(a.y - b.y) * (a.z + b.z), (a.z - b.z) * (a.x + b.x), (a.x - b.x) * (a.y + b.y)});
        a = b;
    }
    return sum;
}

// The same for a triangle.
static inline nm_float3 nm_triangle_vector(nm_float3 a, nm_float3 b, nm_float3 c) {
    return nm_cross(nm_sub(a, b), nm_sub(b, c));
}

// Scales by the reciprocal, which differs from nm_normalize in the last bit.
static inline nm_float3 nm_unit_or(nm_float3 a, nm_float3 fallback) {
    float squared = nm_dot(a, a);
    return squared > 1e-35f ? nm_scale(a, 1 / sqrtf(squared)) : fallback;
}

// An arc cosine of the form of Abramowitz and Stegun's 4.4.45, good to 5e-5. Blender's normals show the same error.
static inline float nm_rough_acos(float cosine) {
    float x = fabsf(cosine) < 1 ? 1 - (1 - fabsf(cosine)) : 1;
    float angle = sqrtf(1 - x) * (1.5707963267f + x * (-0.213300989f + x * (0.077980478f + x * -0.02164095f)));
    return cosine < 0 ? (float)NM_PI - angle : angle;
}
