// The basis functions follow Piegl and Tiller, The NURBS Book, section 2.5.
#include "core/geometry/curves_nurbs.h"

#include "core/geometry/derived.h"

#include <string.h>

static int order_at(const nm_curve_view *view, int index) {
    return view->orders ? NM_MAX(view->orders[index], 1) : 4;
}

int64_t nm_custom_knot_count(const nm_curve_view *view, int index) {
    if (!view->knots_modes || view->knots_modes[index] != NM_KNOTS_CUSTOM)
        return 0;
    nm_curve curve = nm_curve_at(view, index);
    return curve.type == NM_NURBS ? (int64_t)curve.size + order_at(view, index) : 0;
}

static const void *build_knot_offsets(nm_ctx *ctx, const nm_curves *curves) {
    int count = curves->size[NM_CURVE];
    nm_curve_view view = nm_curve_view_of(curves);
    NM_AUTO int32_t *offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(offsets);
    int64_t total = 0;
    for (int i = 0; i < count; i++) {
        offsets[i] = (int32_t)total;
        total += nm_custom_knot_count(&view, i);
    }
    NM_TRY(nm_check_count(ctx, total, "knots"));
    offsets[count] = (int32_t)total;
    return NM_TAKE(offsets);
}

const int32_t *nm_custom_knot_offsets(nm_ctx *ctx, const nm_curves *curves) {
    static const nm_derivation derivation = {build_knot_offsets, NM_ON_TOPOLOGY | NM_ON_BUILTINS};
    return nm_derive(ctx, curves, &derivation);
}

bool nm_curves_gather_knots(nm_ctx *ctx, nm_curves *target, const nm_curves *source, const int32_t *indices) {
    if (!source->custom_knots)
        return true;
    NM_AUTO const int32_t *offsets = nm_custom_knot_offsets(ctx, source);
    NM_TRY(offsets);
    if ((size_t)offsets[source->size[NM_CURVE]] * sizeof(float) != nm_block_bytes(source->custom_knots))
        return true;
    NM_AUTO float *knots = NULL;
    int64_t total = 0;
    for (int pass = 0; pass < 2; pass++) {
        total = 0;
        for (int i = 0; i < target->size[NM_CURVE]; i++) {
            int from = indices ? indices[i] : i;
            int count = from < 0 ? 0 : offsets[from + 1] - offsets[from];
            if (knots && count)
                memcpy(knots + total, source->custom_knots + offsets[from], (size_t)count * sizeof(float));
            total += count;
        }
        if (!knots && total) {
            NM_TRY(nm_check_count(ctx, total, "knots"));
            NM_TRY(knots = NM_NEW(ctx, float, total));
        }
    }
    nm_topology_replace(target, &target->custom_knots, NM_TAKE(knots));
    return true;
}

nm_nurbs nm_nurbs_at(const nm_curve_view *view, int index, const float *custom_knots) {
    nm_knots_mode mode = view->knots_modes ? (nm_knots_mode)view->knots_modes[index] : NM_KNOTS_UNIFORM;
    return (nm_nurbs){nm_curve_at(view, index), order_at(view, index), mode,
                      mode == NM_KNOTS_CUSTOM ? custom_knots : NULL};
}

static bool has_bezier_knots(const nm_nurbs *nurbs) {
    return nurbs->mode == NM_KNOTS_BEZIER || nurbs->mode == NM_KNOTS_ENDPOINT_BEZIER;
}

static bool reaches_end_points(const nm_nurbs *nurbs) {
    return nurbs->mode == NM_KNOTS_ENDPOINT || nurbs->mode == NM_KNOTS_ENDPOINT_BEZIER;
}

bool nm_nurbs_is_valid(const nm_nurbs *nurbs) {
    int size = nurbs->curve.size;
    if (nurbs->order < 2 || size < nurbs->order + (nurbs->mode == NM_KNOTS_BEZIER))
        return false;
    return !(has_bezier_knots(nurbs) && nurbs->curve.cyclic) || size % (nurbs->order - 1) == 0;
}

// Whole numbers from 0, each as many times as the mode has it: that is what pins the curve to a control point.
static int64_t regular_knot(const nm_nurbs *nurbs, int64_t index) {
    int degree = nurbs->order - 1;
    int inner_repeats = has_bezier_knots(nurbs) ? degree : 1;
    if (!reaches_end_points(nurbs)) {
        int first_repeats = NM_MIN(inner_repeats, 2);
        return index < first_repeats ? 0 : 1 + (index - first_repeats) / inner_repeats;
    }
    int64_t knot = index < nurbs->order ? 0 : 1 + (index - nurbs->order) / inner_repeats;
    return knot + (nurbs->curve.cyclic && index > 0);
}

// A cyclic curve needs more knots than it has, and goes on with the spacing of its first spans.
static float custom_knot(const nm_nurbs *nurbs, int64_t index) {
    const float *knots = nurbs->custom_knots;
    int64_t last = (int64_t)nurbs->curve.size + nurbs->order - 1;
    if (index <= last)
        return knots[index];
    return knots[last] + (knots[index - nurbs->curve.size] - knots[nurbs->order - 1]);
}

float nm_nurbs_knot(const nm_nurbs *nurbs, int64_t index) {
    if (nurbs->custom_knots)
        return custom_knot(nurbs, index);
    int size = nurbs->curve.size;
    if (nurbs->curve.cyclic) {
        int64_t laps = index / size;
        return (float)(laps * regular_knot(nurbs, size) + regular_knot(nurbs, index % size));
    }
    return (float)regular_knot(nurbs, reaches_end_points(nurbs) ? NM_MIN(index, size) : index);
}

int64_t nm_nurbs_span_end(const nm_nurbs *nurbs) {
    return (int64_t)nurbs->curve.size + (nurbs->curve.cyclic ? nurbs->order - 1 : 0);
}

int64_t nm_nurbs_evaluated_size(const nm_nurbs *nurbs) {
    if (!nm_nurbs_is_valid(nurbs))
        return nurbs->curve.size;
    int64_t spans = 0;
    for (int64_t span = nurbs->order - 1; span < nm_nurbs_span_end(nurbs); span++)
        spans += nm_nurbs_knot(nurbs, span + 1) > nm_nurbs_knot(nurbs, span);
    return spans ? spans * nurbs->curve.resolution + !nurbs->curve.cyclic : 1;
}

void nm_nurbs_basis(nm_four_floats *basis, const float *knots, int order, nm_four_floats parameters) {
    basis[0] = (nm_four_floats){1, 1, 1, 1};
    for (int degree = 1; degree < order; degree++) {
        nm_four_floats carried = {0};
        for (int i = 0; i < degree; i++) {
            nm_four_floats ahead = knots[i + 1] - parameters;
            nm_four_floats behind = parameters - knots[i + 1 - degree];
            nm_four_floats share = basis[i] / (ahead + behind);
            basis[i] = carried + ahead * share;
            carried = behind * share;
        }
        basis[degree] = carried;
    }
}
