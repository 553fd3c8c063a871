// The connected parts of a mesh. Each function gives a counted array with the number of every element's part; parts are
// numbered in the order of their first elements.
#pragma once

#include "core/geometry/component.h"

// For vertices, which the chosen edges or faces connect. *count is the number of parts, lone vertices included.
NM_CHECKED int32_t *nm_vert_islands(nm_ctx *ctx, int *count, const nm_mesh *mesh, nm_domain domain,
                                    const nm_mask *chosen);

// For faces, which connect across every edge that is not a boundary.
NM_CHECKED int32_t *nm_face_regions(nm_ctx *ctx, const nm_mesh *mesh, nm_column boundaries);

// For each edge, whether the faces on it have different ids.
NM_CHECKED bool *nm_region_boundaries(nm_ctx *ctx, const nm_mesh *mesh, nm_column face_ids);
