// Catmull-Clark subdivision, in the element order of Subdivide Mesh.
#pragma once

#include "core/geometry/attributes.h"
#include "core/kernels/surface_patches.h"

// The creases are floats for each edge and each vertex, which count from 0 to 1. The level is at least 1.
NM_CHECKED nm_mesh *nm_subdivision_surface(nm_ctx *ctx, const nm_mesh *mesh, const nm_surface_rules *rules,
                                           nm_column edge_creases, nm_column vert_creases);
