// Axis-aligned bounds.
#pragma once

#include "core/geometry/geometry.h"

typedef struct nm_bounds {
    nm_float3 min, max;
} nm_bounds;

// Of the geometry's own mesh, points and evaluated curves, not of its instances. With `use_radius`, points and curves
// count as thick. Coordinates that are NaN are passed over; with nothing to bound, `min` is above `max`.
NM_CHECKED bool nm_geometry_bounds(nm_ctx *ctx, nm_bounds *out, const nm_geometry *geometry, bool use_radius);
