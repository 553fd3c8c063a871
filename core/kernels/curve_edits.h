// Operations on curves that carry their attributes along. Curves outside a selection stay as they are.
#pragma once

#include "core/geometry/curves.h"

// The new type takes over the control points, or the handles and knots that come closest to the same shape.
NM_CHECKED nm_curves *nm_convert_curves(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection,
                                        nm_curve_type type);

// Keeps the part of each curve between its floats in `starts` and `ends`, which are lengths or shares of the whole.
// The part is open, and on a cyclic curve may run past the first point. NURBS become poly curves.
NM_CHECKED nm_curves *nm_trim_curves(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection, nm_column starts,
                                     nm_column ends, bool are_factors);

// Adds as many points to each segment as the integer in `cuts` at its first point says.
NM_CHECKED nm_curves *nm_subdivide_curves(nm_ctx *ctx, const nm_curves *curves, nm_column cuts);

typedef struct nm_fillet_options {
    nm_column radii;  // a float for each point
    nm_column counts; // the segments of each point's arc; empty for one Bézier segment
    bool limit_radius;
} nm_fillet_options;

// Replaces each corner of the control polygon with an arc.
NM_CHECKED nm_curves *nm_fillet_curves(nm_ctx *ctx, const nm_curves *curves, const nm_fillet_options *options);

// In place.
NM_CHECKED bool nm_reverse_curves(nm_ctx *ctx, nm_curves *curves, const nm_mask *selection);
