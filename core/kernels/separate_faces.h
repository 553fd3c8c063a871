// Split Edges where every edge is chosen, which needs no map of who touches whom.
#pragma once

#include "core/geometry/attributes.h"

// Gives each corner a vertex and an edge of its own, numbered as nm_split_edges does. *out stays NULL if the mesh has a
// loose edge.
NM_CHECKED bool nm_separate_faces(nm_ctx *ctx, nm_mesh **out, const nm_mesh *mesh);
