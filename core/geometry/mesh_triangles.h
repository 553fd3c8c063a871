// The triangles that Blender draws a mesh with, derived on first use.
#pragma once

#include "core/geometry/component.h"

// A face of n corners has n - 2 triangles, so those of `face` start here; the face count gives the total.
static inline int nm_first_triangle(const nm_mesh *mesh, int face) {
    return mesh->offsets[face] - 2 * face;
}

// Three corner indices for each triangle, in a counted array.
NM_CHECKED const nm_int3 *nm_corner_triangles(nm_ctx *ctx, const nm_mesh *mesh);
// The same as vertex indices. These are not kept with the mesh.
NM_CHECKED const nm_int3 *nm_vert_triangles(nm_ctx *ctx, const nm_mesh *mesh);

// The corner triangles of one face. `scratch` owns an array or holds NULL.
NM_CHECKED bool nm_split_face(nm_ctx *ctx, nm_int3 *out, nm_float2 **scratch, const nm_mesh *mesh, int face);

// Two axes at right angles to the unit normal and to each other.
void nm_plane_axes(nm_float3 *x, nm_float3 *y, nm_float3 normal);
// A point for each corner, seen from behind, so that they run clockwise. NULL stands for the face's true normal.
void nm_flatten_face(nm_float2 *points, const nm_mesh *mesh, int face, const nm_float3 *normal);
