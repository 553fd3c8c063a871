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
