// Corner normals where shading is partly smooth. A fan is the corners around a vertex that no sharp edge parts.
#pragma once

#include "core/geometry/component.h"

// Any of these may be NULL.
typedef struct nm_shading {
    const bool *sharp_edges;
    const bool *sharp_faces;
    const nm_short2 *packed_normals; // for each corner, two angles from its fan's own normal
} nm_shading;

NM_CHECKED const nm_float3 *nm_fan_normals(nm_ctx *ctx, const nm_mesh *mesh, const nm_shading *shading);

// Packs a normal for each corner, where zero stands for the fan's own. A fan has only one, so edges between corners
// that want different ones are made sharp.
NM_CHECKED nm_short2 *nm_pack_normals(nm_ctx *ctx, bool *sharp_edges, const nm_mesh *mesh, const bool *sharp_faces,
                                      const nm_float3 *normals);
