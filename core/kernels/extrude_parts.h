// What the four kinds of extrusion share.
#pragma once

#include "core/base/parallel.h"
#include "core/kernels/extrude.h"

enum { NM_QUAD_GRAIN = NM_GRAIN / 4 };

static inline nm_float3 nm_displacement_at(const nm_displacement *by, int index) {
    return nm_scale(NM_AT(by->vector, nm_float3, index), NM_AT(by->scale, float, index));
}

// Then a vertex moves by just that, with no rounding from taking a mean.
static inline bool nm_displacement_is_uniform(const nm_displacement *by) {
    return by->vector.step == 0 && by->scale.step == 0;
}

// A mesh with room for more elements, the topology of `mesh` at its start and the offsets of the new quads after that.
// It has no attributes yet.
NM_CHECKED nm_mesh *nm_mesh_extended(nm_ctx *ctx, nm_topology *topology, const nm_mesh *mesh, int64_t verts,
                                     int64_t edges, int64_t quads);

// Where the new elements of a domain get their values: the first are means of groups, and the rest are copies.
typedef struct nm_origins {
    nm_groups mixed;       // without offsets, the indices are pairs, and each element lies halfway between its two
    const int32_t *copied; // NULL for the elements 0, 1, 2, ...
} nm_origins;

// Gives the extended mesh the attributes of one domain, `position` included.
NM_CHECKED bool nm_attributes_extend(nm_ctx *ctx, nm_mesh *extended, const nm_mesh *mesh, nm_domain domain,
                                     nm_origins origins);

// For each of the first `vert_count` new vertices, those of `edges` that end in the vertex that it copies.
// `copies` numbers the new vertices by their originals. A counted object.
NM_CHECKED const nm_groups *nm_edges_at_copies(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges,
                                               const int32_t *copies, int vert_count);

// Edge i runs from vertex i to the next.
typedef struct nm_quad {
    int32_t verts[4], edges[4];
} nm_quad;

static inline void nm_write_quad(const nm_topology *topology, int corner, nm_quad quad, bool reversed) {
    for (int i = 0; i < 4; i++) {
        topology->corner_verts[corner + i] = quad.verts[i];
        topology->corner_edges[corner + i] = quad.edges[i];
    }
    if (reversed) {
        topology->corner_verts[corner + 1] = quad.verts[3];
        topology->corner_verts[corner + 3] = quad.verts[1];
        for (int i = 0; i < 4; i++)
            topology->corner_edges[corner + i] = quad.edges[3 - i];
    }
}
