// The values of curves' built-in attributes, and the polylines that curves evaluate to.
#pragma once

#include "core/geometry/component.h"

typedef enum nm_curve_type { NM_CATMULL_ROM, NM_POLY, NM_BEZIER, NM_NURBS } nm_curve_type;
typedef enum nm_handle_type { NM_HANDLE_FREE, NM_HANDLE_AUTO, NM_HANDLE_VECTOR, NM_HANDLE_ALIGN } nm_handle_type;

// Derived on first use; each is a counted array. The offsets say where each curve's evaluated points start.
NM_CHECKED const int32_t *nm_evaluated_offsets(nm_ctx *ctx, const nm_curves *curves);
NM_CHECKED const nm_float3 *nm_evaluated_positions(nm_ctx *ctx, const nm_curves *curves);

// An attribute on the control points, as a counted array, carried to the evaluated points.
NM_CHECKED const void *nm_interpolate_to_evaluated(nm_ctx *ctx, const nm_curves *curves, nm_type type,
                                                   const void *values);

// The normal at each control point.
NM_CHECKED const nm_float3 *nm_curve_point_normals(nm_ctx *ctx, const nm_curves *curves);

// Recomputes automatic, vector and aligned Bézier handles after their points have moved.
NM_CHECKED bool nm_curves_update_handles(nm_ctx *ctx, nm_curves *curves);

// Gives `target`, whose curve i is the whole of the source's curve indices[i], those curves' custom knots.
NM_CHECKED bool nm_curves_gather_knots(nm_ctx *ctx, nm_curves *target, const nm_curves *source, const int32_t *indices);
