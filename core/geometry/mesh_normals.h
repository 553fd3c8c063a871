// A mesh's unit normals, derived on first use. Each is a counted array.
#pragma once

#include "core/geometry/component.h"

// From positions alone.
NM_CHECKED const nm_float3 *nm_true_face_normals(nm_ctx *ctx, const nm_mesh *mesh);
NM_CHECKED const nm_float3 *nm_true_vert_normals(nm_ctx *ctx, const nm_mesh *mesh);

// A primitive may state the normals of the surface that it stands for. They are its true vertex normals until its
// positions or topology change. The first takes them, and the second gives NULL if there are none.
NM_CHECKED bool nm_state_vert_normals(nm_ctx *ctx, nm_mesh *mesh, const nm_float3 *normals);
const nm_float3 *nm_stated_vert_normals(const nm_mesh *mesh);

// With custom normals, and for corners with sharp edges and faces.
NM_CHECKED const nm_float3 *nm_face_normals(nm_ctx *ctx, const nm_mesh *mesh);
NM_CHECKED const nm_float3 *nm_vert_normals(nm_ctx *ctx, const nm_mesh *mesh);
NM_CHECKED const nm_float3 *nm_corner_normals(nm_ctx *ctx, const nm_mesh *mesh);

// The coarsest domain whose normals describe the shading: NM_POINT if all is smooth, NM_FACE if flat, else NM_CORNER.
nm_domain nm_shading_domain(const nm_mesh *mesh);
