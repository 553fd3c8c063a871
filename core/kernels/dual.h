// Swaps a mesh's faces and vertices, as Dual Mesh does.
#pragma once

#include "core/geometry/attributes.h"

// Only a vertex whose faces make one fan becomes a face. With `keep_boundaries` that fan may be open, and is closed
// along the boundary.
NM_CHECKED nm_mesh *nm_dual_mesh(nm_ctx *ctx, const nm_mesh *mesh, bool keep_boundaries);
