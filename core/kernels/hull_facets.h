// The faces of a convex hull, by Qhull. On a lattice this small, doubles tell exactly which points lie in one plane.
#pragma once

#include "core/geometry/array.h"

// A counted object: the points on each face, in no order, and maybe with some that are not its corners. The points span
// all three dimensions, and their coordinates are below 10,000 or so.
NM_CHECKED const nm_groups *nm_hull_facets(nm_ctx *ctx, const nm_int3 *points, int count);
