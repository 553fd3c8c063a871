// The faces of the convex hull of points on a lattice.
#pragma once

#include "core/geometry/array.h"

// A counted object: the points on each face, in no order, and maybe with some that are not its corners. Those of
// `simplex` span all three dimensions, and coordinates are below 10,000 or so.
NM_CHECKED const nm_groups *nm_hull_facets(nm_ctx *ctx, const nm_int3 *points, int count, const int32_t simplex[4]);
