// Cuts a mesh into finer quads without changing its shape, as Subdivide Mesh does.
#pragma once

#include "core/geometry/attributes.h"

enum { NM_MAX_SUBDIVISION_LEVEL = 15 };

// Each edge becomes 2^level edges. The level is from 1 to the most.
NM_CHECKED nm_mesh *nm_subdivide_mesh(nm_ctx *ctx, const nm_mesh *mesh, int level);
