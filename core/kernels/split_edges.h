// Parts the faces on either side of edges, as Split Edges does.
#pragma once

#include "core/geometry/attributes.h"

// Copies of vertices and edges follow the old ones. Faces and corners stay as they are.
NM_CHECKED nm_mesh *nm_split_edges(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges);
