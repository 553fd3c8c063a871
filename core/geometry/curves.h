// The values of curves' built-in attributes, and the polylines that curves evaluate to.
#pragma once

#include "core/geometry/component.h"

typedef enum nm_curve_type { NM_CATMULL_ROM, NM_POLY, NM_BEZIER, NM_NURBS } nm_curve_type;
typedef enum nm_handle_type { NM_HANDLE_FREE, NM_HANDLE_AUTO, NM_HANDLE_VECTOR, NM_HANDLE_ALIGN } nm_handle_type;
typedef enum nm_normal_mode { NM_MINIMUM_TWIST, NM_Z_UP, NM_FREE_NORMALS } nm_normal_mode;
typedef enum nm_knots_mode {
    NM_KNOTS_UNIFORM,
    NM_KNOTS_ENDPOINT,
    NM_KNOTS_BEZIER,
    NM_KNOTS_ENDPOINT_BEZIER,
    NM_KNOTS_CUSTOM,
} nm_knots_mode;

// The attributes that only one type of curve reads.
#define NM_BEZIER_NAMES NM_NAMES("handle_left", "handle_right", "handle_type_left", "handle_type_right")
#define NM_NURBS_NAMES NM_NAMES("nurbs_weight", "nurbs_order", "knots_mode")

// The built-in attributes that shape curves, looked up once. All are borrowed, and NULL where absent.
typedef struct nm_curve_view {
    const int32_t *offsets;
    const nm_float3 *positions;
    const int8_t *types;
    const bool *cyclic;
    const int32_t *resolutions;
    const nm_float3 *left_handles, *right_handles;
    const int8_t *left_types, *right_types;
    const int8_t *orders, *knots_modes;
    const float *weights;
} nm_curve_view;

nm_curve_view nm_curve_view_of(const nm_curves *curves);

// One curve, with defaults in place of absent attributes.
typedef struct nm_curve {
    int first, size; // control points
    nm_curve_type type;
    int resolution;
    bool cyclic;
} nm_curve;

static inline nm_curve nm_curve_at(const nm_curve_view *view, int index) {
    return (nm_curve){.first = view->offsets[index],
                      .size = view->offsets[index + 1] - view->offsets[index],
                      .type = view->types ? (nm_curve_type)view->types[index] : NM_CATMULL_ROM,
                      .resolution = view->resolutions ? NM_MAX(view->resolutions[index], 1) : 12,
                      .cyclic = view->cyclic && view->cyclic[index]};
}

// A lone point has no segment, even if it is cyclic.
static inline int nm_segment_count(int points, bool cyclic) {
    return cyclic && points > 1 ? points : points - 1;
}

bool nm_curves_all_are(const nm_curves *curves, nm_curve_type type);
bool nm_curves_any_is(const nm_curves *curves, nm_curve_type type);

// The curve, by `offsets` of control or evaluated points, that a point belongs to.
int nm_curve_containing(const int32_t *offsets, int curves, int point);

// A grain for a parallel loop over curves that does some work on each of `points`.
int nm_curve_grain(int curves, int64_t points);

// Gives curves of the poly type, for the caller to fill in as those of nm_curves_new.
NM_CHECKED nm_curves *nm_poly_curves_new(nm_ctx *ctx, int64_t points, int64_t curves);

// Derived on first use; each is a counted array. The offsets say where each curve's evaluated points start.
NM_CHECKED const int32_t *nm_evaluated_offsets(nm_ctx *ctx, const nm_curves *curves);
NM_CHECKED const nm_float3 *nm_evaluated_positions(nm_ctx *ctx, const nm_curves *curves);
// Unit vectors. Normals follow each curve's normal_mode and are turned by `tilt`.
NM_CHECKED const nm_float3 *nm_evaluated_tangents(nm_ctx *ctx, const nm_curves *curves);
NM_CHECKED const nm_float3 *nm_evaluated_normals(nm_ctx *ctx, const nm_curves *curves);
// For each evaluated point, the length of its curve up to the end of the segment that starts there. An open curve's
// last point starts none, so the last entry of any curve is its whole length.
NM_CHECKED const float *nm_evaluated_lengths(nm_ctx *ctx, const nm_curves *curves);

// An attribute on the control points, as a counted array, carried to the evaluated points.
NM_CHECKED const void *nm_interpolate_to_evaluated(nm_ctx *ctx, const nm_curves *curves, nm_type type,
                                                   const void *values);

// The normal at each control point.
NM_CHECKED const nm_float3 *nm_curve_point_normals(nm_ctx *ctx, const nm_curves *curves);

// Recomputes automatic, vector and aligned Bézier handles after their points have moved.
NM_CHECKED bool nm_curves_update_handles(nm_ctx *ctx, nm_curves *curves);

// How many of `custom_knots` belong to a curve: its points plus its order, if it is NURBS with such knots.
int64_t nm_custom_knot_count(const nm_curve_view *view, int index);
// Gives `target`, whose curve i is the whole of the source's curve indices[i], those curves' custom knots.
// A negative index stands for a curve that has none.
NM_CHECKED bool nm_curves_gather_knots(nm_ctx *ctx, nm_curves *target, const nm_curves *source, const int32_t *indices);
