// The nearest position on one box, segment or triangle, from each of a vector of positions. For *.simd.c files.
#pragma once

#include "core/base/simd_linear.h"
#include "core/kernels/box_tree.h"

NM_INLINE nm_vf3 spread(nm_float3 a) {
    return (nm_vf3){nm_vf_splat(a.x), nm_vf_splat(a.y), nm_vf_splat(a.z)};
}

NM_INLINE nm_vf clamp_along(nm_vf a, const nm_box_node *box, int axis) {
    return nm_vf_min(nm_vf_max(a, nm_vf_splat(box->low[axis])), nm_vf_splat(box->high[axis]));
}

NM_INLINE nm_vf3 nearest_in_box(const nm_box_node *box, nm_vf3 from) {
    return (nm_vf3){clamp_along(from.x, box, 0), clamp_along(from.y, box, 1), clamp_along(from.z, box, 2)};
}

NM_INLINE nm_vf3 nearest_on_segment(const nm_float3 *ends, nm_vf3 from) {
    nm_float3 along = nm_sub(ends[1], ends[0]);
    float squared_length = nm_dot(along, along);
    nm_vf3 start = spread(ends[0]);
    if (squared_length == 0)
        return start;
    nm_vf share = nm_vf3_dot(spread(along), nm_vf3_sub(from, start)) / squared_length;
    nm_vf3 between = nm_vf3_add(start, nm_vf3_scale(spread(along), share));
    return nm_vf3_select(share <= 0, start, nm_vf3_select(share >= 1, spread(ends[1]), between));
}

// By Voronoi regions (Ericson, Real-Time Collision Detection, 5.1.5). Of the regions, an earlier one prevails.
NM_INLINE nm_vf3 nearest_on_triangle(const nm_float3 *corners, nm_vf3 from) {
    nm_vf3 a = spread(corners[0]), b = spread(corners[1]), c = spread(corners[2]);
    nm_vf3 ab = nm_vf3_sub(b, a), ac = nm_vf3_sub(c, a);
    nm_vf3 off_a = nm_vf3_sub(from, a), off_b = nm_vf3_sub(from, b), off_c = nm_vf3_sub(from, c);
    nm_vf d1 = nm_vf3_dot(ab, off_a), d2 = nm_vf3_dot(ac, off_a);
    nm_vf d3 = nm_vf3_dot(ab, off_b), d4 = nm_vf3_dot(ac, off_b);
    nm_vf d5 = nm_vf3_dot(ab, off_c), d6 = nm_vf3_dot(ac, off_c);
    nm_vf of_c = d1 * d4 - d3 * d2, of_b = d5 * d2 - d1 * d6, of_a = d3 * d6 - d5 * d4;
    nm_vi at_a = (d1 <= 0) & (d2 <= 0), at_b = (d3 >= 0) & (d4 <= d3);
    nm_vi on_ab = (of_c <= 0) & (d1 >= 0) & (d3 <= 0);
    nm_vi at_c = (d6 >= 0) & (d5 <= d6) & ~on_ab;
    nm_vi on_ac = (of_b <= 0) & (d2 >= 0) & (d6 <= 0);
    nm_vi on_bc = (of_a <= 0) & (d4 - d3 >= 0) & (d5 - d6 >= 0);

    nm_vi starts_at_a = on_ab | on_ac;
    nm_vf part = nm_vf_select(on_ab, d1, nm_vf_select(on_ac, d2, d4 - d3));
    nm_vf whole = nm_vf_select(on_ab, d1 - d3, nm_vf_select(on_ac, d2 - d6, (d4 - d3) + (d5 - d6)));
    nm_vf3 side = nm_vf3_select(on_ab, ab, nm_vf3_select(on_ac, ac, nm_vf3_sub(c, b)));
    nm_vf3 on_side =
        nm_vf3_add(nm_vf3_select(starts_at_a, a, b), nm_vf3_scale(side, nm_vf_keep(whole != 0, part / whole)));
    nm_vf scale = 1 / (of_a + of_b + of_c);
    nm_vf3 inside = nm_vf3_add(nm_vf3_add(a, nm_vf3_scale(ab, of_b * scale)), nm_vf3_scale(ac, of_c * scale));
    nm_vf3 corner = nm_vf3_select(at_a, a, nm_vf3_select(at_b, b, c));
    return nm_vf3_select(at_a | at_b | at_c, corner, nm_vf3_select(starts_at_a | on_bc, on_side, inside));
}
