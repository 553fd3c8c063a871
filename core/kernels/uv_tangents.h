// For each corner, the unit direction along the surface in which U grows. The UVs are vectors on the corners.
#pragma once

#include "core/geometry/component.h"

// Those that normal maps are baked with.
NM_CHECKED nm_float3 *nm_exact_uv_tangents(nm_ctx *ctx, const nm_mesh *mesh, const nm_float3 *uvs);
// Summed over the corners of a vertex that have one UV, whatever the normals.
NM_CHECKED nm_float3 *nm_fast_uv_tangents(nm_ctx *ctx, const nm_mesh *mesh, const nm_float3 *uvs);
