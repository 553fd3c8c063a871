#include "core/geometry/curves_nurbs.h"
#include "core/kernels/curve_parts.h"

typedef struct reversing {
    const int32_t *offsets;
    const bool *selected;
    int32_t *origins;
} reversing;

static void trace_range(void *data, int begin, int end) {
    const reversing *job = data;
    for (int curve = begin; curve < end; curve++) {
        int first = job->offsets[curve], size = job->offsets[curve + 1] - first;
        for (int i = 0; i < size; i++)
            job->origins[first + i] = first + (job->selected[curve] ? size - 1 - i : i);
    }
}

static bool swap_sides(nm_ctx *ctx, nm_curves *curves, const nm_mask *selection, const char *left_name,
                       const char *right_name, nm_type type) {
    if (!nm_attribute_find(curves, left_name) || !nm_attribute_find(curves, right_name))
        return true;
    char *left = nm_attribute_edit(ctx, curves, left_name, NM_POINT, type);
    char *right = nm_attribute_edit(ctx, curves, right_name, NM_POINT, type);
    NM_TRY(left && right);
    for (int i = 0; i < selection->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        const int32_t *offsets = curves->offsets + nm_mask_at(selection, i);
        for (size_t at = offsets[0] * nm_type_size(type), end = offsets[1] * nm_type_size(type); at < end; at++) {
            char held = left[at];
            left[at] = right[at];
            right[at] = held;
        }
    }
    return true;
}

// The spans between custom knots come in reverse order too, which keeps the shape.
static bool mirror_knots(nm_ctx *ctx, nm_curves *curves, const nm_mask *selection) {
    if (!curves->custom_knots)
        return true;
    const float *before = curves->custom_knots;
    NM_AUTO const int32_t *offsets = nm_custom_knot_offsets(ctx, curves);
    NM_TRY(offsets);
    if ((size_t)offsets[curves->size[NM_CURVE]] * sizeof(float) != nm_block_bytes(before))
        return true;
    float *knots = nm_alloc_copy(ctx, before, offsets[curves->size[NM_CURVE]], sizeof(float));
    NM_TRY(knots);
    for (int i = 0; i < selection->count; i++) {
        int curve = nm_mask_at(selection, i), first = offsets[curve], last = offsets[curve + 1] - 1;
        for (int knot = first; knot <= last; knot++)
            knots[knot] = before[first] + (before[last] - before[last - (knot - first)]);
    }
    nm_topology_replace(curves, &curves->custom_knots, knots);
    return true;
}

bool nm_reverse_curves(nm_ctx *ctx, nm_curves *curves, const nm_mask *selection) {
    if (selection->count == 0)
        return true;
    NM_AUTO const bool *selected = nm_curve_flags(ctx, curves, selection);
    NM_AUTO int32_t *origins = NM_NEW(ctx, int32_t, curves->size[NM_POINT]);
    NM_AUTO const nm_curves *before = nm_component_copy(ctx, curves);
    return selected && origins && before &&
           nm_for_each_curve(ctx, curves, trace_range, &(reversing){curves->offsets, selected, origins}) &&
           nm_attributes_gather(ctx, curves, NM_POINT, before, NM_POINT, origins, NULL) &&
           swap_sides(ctx, curves, selection, "handle_left", "handle_right", NM_VECTOR) &&
           swap_sides(ctx, curves, selection, "handle_type_left", "handle_type_right", NM_INT8) &&
           mirror_knots(ctx, curves, selection);
}
