// What the nodes that make one poly curve share.
#pragma once

#include "core/geometry/curves.h"
#include "core/nodes/node.h"

static inline nm_curves *nm_polyline_new(nm_ctx *ctx, int64_t points, bool cyclic) {
    NM_AUTO nm_curves *curve = nm_poly_curves_new(ctx, points, 1);
    NM_TRY(curve);
    NM_TRY(!cyclic ||
           nm_attribute_set(ctx, curve, "cyclic", NM_CURVE, NM_BOOL, nm_array_filled(ctx, NM_BOOL, &cyclic, 1)));
    return NM_TAKE(curve);
}

// Makes the curve the first output, and gives its positions for the node to fill in.
static inline nm_float3 *nm_out_polyline(nm_call *call, int64_t points, bool cyclic) {
    nm_curves *curve = nm_polyline_new(call->ctx, points, cyclic);
    return nm_out_component(call, 0, curve) ? nm_positions_edit(call->ctx, curve) : NULL;
}
