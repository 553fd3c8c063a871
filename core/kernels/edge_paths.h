// Paths along the edges of a mesh. A set of them is given by each vertex's next one; a path stops at a vertex whose
// next is out of range or already on it.
#pragma once

#include "core/geometry/component.h"

// For every vertex, the next one and the total cost on the cheapest way to any of `ends`. A negative cost counts as
// zero. An end, or a vertex that reaches none, is its own next and costs nothing.
NM_CHECKED bool nm_shortest_paths(nm_ctx *ctx, int32_t *next, float *totals, const nm_mesh *mesh, const nm_mask *ends,
                                  nm_column edge_costs);

// For each edge, whether a path from one of `starts` runs along it.
NM_CHECKED bool *nm_edges_on_paths(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *starts, nm_column next);

// The vertices of each path that leaves its start, as a counted object.
NM_CHECKED const nm_groups *nm_verts_of_paths(nm_ctx *ctx, int vert_count, const nm_mask *starts, nm_column next);

// Strings the chosen edges into chains of vertices, as a counted object. The first *open_count run between vertices
// that do not have just two of those edges; the others are rings.
NM_CHECKED const nm_groups *nm_edge_chains(nm_ctx *ctx, int *open_count, const nm_mesh *mesh, const nm_mask *chosen);
