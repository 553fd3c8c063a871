// Who touches whom in a mesh. Maps are derived on first use and list their members in ascending order.
#pragma once

#include "core/geometry/component.h"

static inline int nm_next_corner(const nm_mesh *mesh, int face, int corner) {
    return corner + 1 < mesh->offsets[face + 1] ? corner + 1 : mesh->offsets[face];
}

static inline int nm_previous_corner(const nm_mesh *mesh, int face, int corner) {
    return (corner > mesh->offsets[face] ? corner : mesh->offsets[face + 1]) - 1;
}

// Counted objects that own their arrays.
NM_CHECKED const nm_groups *nm_vert_edges(nm_ctx *ctx, const nm_mesh *mesh);
NM_CHECKED const nm_groups *nm_vert_corners(nm_ctx *ctx, const nm_mesh *mesh);
NM_CHECKED const nm_groups *nm_vert_faces(nm_ctx *ctx, const nm_mesh *mesh);
NM_CHECKED const nm_groups *nm_edge_corners(nm_ctx *ctx, const nm_mesh *mesh);
NM_CHECKED const nm_groups *nm_edge_faces(nm_ctx *ctx, const nm_mesh *mesh);

// The face of each corner, or the curve of each point.
NM_CHECKED const int32_t *nm_element_owners(nm_ctx *ctx, const nm_component *mesh_or_curves);

// A counted object without arrays, which owns those that it is given.
NM_CHECKED nm_groups *nm_groups_new(nm_ctx *ctx, int count);

// Groups the positions 0 to count - 1 by their key, which is below `group_count`; negative keys are left out.
NM_CHECKED const nm_groups *nm_groups_by_key(nm_ctx *ctx, const int32_t *keys, int count, int group_count);

// Fills corner_edges from the faces, appending the edges that the mesh lacks, with default attribute values.
NM_CHECKED bool nm_mesh_complete_edges(nm_ctx *ctx, nm_mesh *mesh);
