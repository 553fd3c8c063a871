// The nearest position on a box, segment or triangle, lane by lane. For *.simd.c files.
#pragma once

#include "core/base/simd_linear.h"

NM_INLINE nm_vf3 nearest_in_box(nm_vf3 low, nm_vf3 high, nm_vf3 from) {
    return (nm_vf3){nm_vf_min(nm_vf_max(from.x, low.x), high.x), nm_vf_min(nm_vf_max(from.y, low.y), high.y),
                    nm_vf_min(nm_vf_max(from.z, low.z), high.z)};
}

NM_INLINE nm_vf3 nearest_on_segment(nm_vf3 start, nm_vf3 end, nm_vf3 from) {
    nm_vf3 along = nm_vf3_sub(end, start);
    nm_vf squared_length = nm_vf3_dot(along, along);
    nm_vf share = nm_vf3_dot(along, nm_vf3_sub(from, start)) / squared_length;
    nm_vf3 between = nm_vf3_add(start, nm_vf3_scale(along, share));
    return nm_vf3_select((squared_length == 0) | (share <= 0), start, nm_vf3_select(share >= 1, end, between));
}

// By Voronoi regions (Ericson, Real-Time Collision Detection, 5.1.5). Of the regions, an earlier one prevails.
NM_INLINE nm_vf3 nearest_on_triangle(nm_vf3 a, nm_vf3 b, nm_vf3 c, nm_vf3 from) {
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
