// A mesh's triangles as they lie in a UV map, to search with `find_containing`.
#pragma once

#include "core/kernels/box_tree.h"

// The UVs are vectors on the corners, and the mesh has faces.
NM_CHECKED const nm_box_forest *nm_uv_forest(nm_ctx *ctx, const nm_mesh *mesh, nm_column uvs);
