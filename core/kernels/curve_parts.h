// The steps that the files behind curve_edits.h share.
#pragma once

#include "core/base/parallel.h"
#include "core/geometry/attributes.h"
#include "core/geometry/splines.h"
#include "core/kernels/curve_edits.h"

// A counted array.
NM_CHECKED bool *nm_curve_flags(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection);

// The same curves with other numbers of points: their own attributes and materials are there, and their points are for
// the caller to fill in. `sizes` has room for one more, and becomes the offsets.
NM_CHECKED nm_curves *nm_curves_resized(nm_ctx *ctx, const nm_curves *source, int32_t *sizes);
// Once types and sizes are settled, custom knots stay where they still fit. Elsewhere they become uniform.
NM_CHECKED bool nm_curves_keep_knots(nm_ctx *ctx, nm_curves *result, const nm_curves *source);
// Removes the attributes of the types of curve that there is none of.
void nm_curves_drop_unused(nm_curves *curves);

// Where each new point lies: between a pair of neighbours on its curve, or on one point that the pair repeats.
typedef struct nm_point_origins {
    const nm_int2 *pairs;
    const float *factors;
    bool wraps_short_loops; // see nm_catmull_rom_points
} nm_point_origins;

static inline bool nm_is_handle_type(const nm_attribute *attribute) {
    return nm_names_contain(NM_NAMES("handle_type_left", "handle_type_right"), attribute->name->text);
}

// Catmull-Rom curves blend along their shape, and others in a line. Types of handle are those of the pair's first.
NM_CHECKED bool nm_blend_curve_attribute(nm_ctx *ctx, nm_curves *result, const nm_curves *source,
                                         const nm_attribute *attribute, nm_point_origins origins);

// Borrowed and writable.
typedef struct nm_handles {
    nm_float3 *positions, *left, *right;
    int8_t *left_types, *right_types;
} nm_handles;

// Adds those that are missing.
NM_CHECKED bool nm_handles_edit(nm_ctx *ctx, nm_handles *out, nm_curves *curves);

static inline bool nm_has_handles(const nm_curve_view *view) {
    return view->left_handles && view->right_handles;
}

static inline bool nm_for_each_curve(nm_ctx *ctx, const nm_curves *curves, nm_range_task *task, void *data) {
    int count = curves->size[NM_CURVE];
    return nm_parallel_for(ctx, count, nm_curve_grain(count, curves->size[NM_POINT]), task, data);
}
