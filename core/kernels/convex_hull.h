// The smallest convex mesh around points.
#pragma once

#include "core/geometry/component.h"

// Faces in one plane are one polygon. Flat points give a face for each side, those on a line an edge, and those in one
// place a vertex. Points that are not finite are left out. The mesh has no attributes.
NM_CHECKED nm_mesh *nm_convex_hull(nm_ctx *ctx, const nm_float3 *points, int count);
