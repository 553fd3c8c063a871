// Knots and basis functions of NURBS curves, for the files that evaluate them.
#pragma once

#include "core/geometry/splines.h"

enum { NM_MAX_NURBS_ORDER = INT8_MAX };

typedef struct nm_nurbs {
    nm_curve curve;
    int order;
    nm_knots_mode mode;
    const float *custom_knots; // this curve's, or NULL
} nm_nurbs;

// Where each curve's custom knots start, as a counted array with the total at its end. The curves must have some.
NM_CHECKED const int32_t *nm_custom_knot_offsets(nm_ctx *ctx, const nm_curves *curves);

// `custom_knots` are this curve's own, or NULL.
nm_nurbs nm_nurbs_at(const nm_curve_view *view, int index, const float *custom_knots);

// False if the curve has too few points for its order and knots. It then evaluates to its control points.
bool nm_nurbs_is_valid(const nm_nurbs *nurbs);

// The curve runs over the knot spans from order - 1 up to this one, of which only those with a length count.
int64_t nm_nurbs_span_end(const nm_nurbs *nurbs);
float nm_nurbs_knot(const nm_nurbs *nurbs, int64_t index);
int64_t nm_nurbs_evaluated_size(const nm_nurbs *nurbs);

// The `order` basis functions that are not zero in a span. `knots` points at the span's first knot, and has
// order - 2 knots before it and order - 1 after it.
// It takes four parameters at once.
void nm_nurbs_basis(nm_four_floats *basis, const float *knots, int order, nm_four_floats parameters);
