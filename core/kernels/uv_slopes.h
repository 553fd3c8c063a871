// What both kinds of UV tangent start from.
#pragma once

#include "core/geometry/component.h"

// How the position changes with U and with V, times twice the signed area in the map.
typedef struct nm_uv_slopes {
    nm_float3 along_u, along_v;
    float area;
} nm_uv_slopes;

static inline nm_uv_slopes nm_uv_slopes_of(const nm_mesh *mesh, const nm_float3 *uvs, const int32_t corners[3]) {
    const nm_float3 *positions = nm_positions(mesh), origin = positions[mesh->corner_verts[corners[0]]];
    nm_float3 a = nm_sub(positions[mesh->corner_verts[corners[1]]], origin),
              s = nm_sub(uvs[corners[1]], uvs[corners[0]]);
    nm_float3 b = nm_sub(positions[mesh->corner_verts[corners[2]]], origin),
              t = nm_sub(uvs[corners[2]], uvs[corners[0]]);
    return (nm_uv_slopes){nm_sub(nm_scale(a, t.y), nm_scale(b, s.y)), nm_sub(nm_scale(b, s.x), nm_scale(a, t.x)),
                          s.x * t.y - s.y * t.x};
}
