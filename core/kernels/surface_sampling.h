// Samples patches at the vertices or corners of a subdivided mesh.
#pragma once

#include "core/geometry/component.h"
#include "core/kernels/surface_patches.h"

typedef struct nm_surface_sampling {
    const nm_mesh *mesh;
    const nm_surface_rules *rules;
    // Of each old vertex and edge. What faces share is written by the face of this corner.
    const int32_t *vert_corners, *edge_corners;
} nm_surface_sampling;

// `first_face` is the mesh's number for the first wanted face of the cage.
NM_CHECKED bool nm_sample_positions(nm_ctx *ctx, nm_float3 *out, const nm_surface_sampling *how,
                                    const nm_surface_patches *patches, int first_face);
NM_CHECKED bool nm_sample_uvs(nm_ctx *ctx, nm_float2 *out, const nm_float2 *uvs, const nm_surface_sampling *how,
                              const nm_surface_patches *patches, int first_face);

// The uniform cubic B-spline of four points, between the middle two.
nm_float3 nm_b_spline_at(const nm_float3 points[4], float t);
