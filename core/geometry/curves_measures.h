// Directions and lengths at control points and of whole curves, taken from the evaluated points. All are counted
// arrays.
#pragma once

#include "core/geometry/curves.h"

NM_CHECKED const nm_float3 *nm_curve_point_tangents(nm_ctx *ctx, const nm_curves *curves);

// How far along its curve each control point lies, as a length or as a share of the whole.
NM_CHECKED const float *nm_curve_point_lengths(nm_ctx *ctx, const nm_curves *curves, bool as_factors);

NM_CHECKED float *nm_curve_lengths(nm_ctx *ctx, const nm_curves *curves);
// For each curve the length of those before it, and then the total.
NM_CHECKED float *nm_curve_running_lengths(nm_ctx *ctx, const nm_curves *curves);
