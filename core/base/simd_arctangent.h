// Arctangents on vectors, by the method that Sun published in fdlibm. The libm under Blender follows it in floats, a
// last bit from the truth for one number in twenty, so a more exact method would give other bits.
#pragma once

#include "core/base/simd_math.h"

// One of five numbers, for the five intervals that the positive axis is cut into.
NM_INLINE nm_vf nm_vf_by_interval(nm_vf x, float a, float b, float c, float d, float e) {
    nm_vf low = nm_vf_select(x < 0.4375f, nm_vf_splat(a), nm_vf_splat(b));
    nm_vf high = nm_vf_select(x < 2.4375f, nm_vf_splat(d), nm_vf_splat(e));
    return nm_vf_select(x < 0.6875f, low, nm_vf_select(x < 1.1875f, nm_vf_splat(c), high));
}

// atan x = atan c + atan((x - c) / (1 + c x)), about a centre c of 0, 1/2, 1, 3/2 or infinity.
NM_INLINE nm_vf nm_vf_atan(nm_vf a) {
    nm_vf x = nm_vf_abs(a), centre = nm_vf_by_interval(x, 0, 0.5f, 1, 1.5f, 0);
    nm_vi far = x >= 2.4375f;
    nm_vf t =
        nm_vf_select(far, nm_vf_keep(x < 0x1p25f, nm_vf_splat(-1)), x - centre) / nm_vf_select(far, x, 1 + centre * x);
    nm_vf z = t * t, w = z * z;
    nm_vf odd = 9.0908870101e-2f + w * (6.6610731184e-2f + w * (4.9768779427e-2f + w * 1.6285819933e-2f));
    nm_vf even = -7.6918758452e-2f + w * (-5.8335702866e-2f + w * -3.6531571299e-2f);
    nm_vf shortfall = t * (z * (3.3333334327e-1f + w * (1.4285714924e-1f + w * odd)) +
                           w * (-2.0000000298e-1f + w * (-1.1111110449e-1f + w * even)));
    nm_vf head = nm_vf_by_interval(x, 0, 4.6364760399e-1f, 7.8539812565e-1f, 9.8279368877e-1f, 1.5707962513f);
    nm_vf tail = nm_vf_by_interval(x, 0, 5.0121582440e-9f, 3.7748947079e-8f, 3.4473217170e-8f, 7.5497894159e-8f);
    return nm_vf_copysign(head - ((shortfall - tail) - t), a);
}

NM_INLINE nm_vf nm_vf_atan2(nm_vf y, nm_vf x) {
    const float half_turn = (float)M_PI, excess = (float)((double)half_turn - M_PI);
    nm_vf slope = nm_vf_abs(nm_vf_keep((y != 0) | (x != 0), y / x)), angle = nm_vf_atan(slope);
    nm_vi backwards = ((nm_vi)x < 0) & ((x != 0) | (y == 0));
    angle = nm_vf_copysign(nm_vf_select(backwards, half_turn - (angle + excess), angle), y);
    return nm_vf_patch2(angle, ~(slope <= FLT_MAX) & (x != 0), atan2f, y, x);
}
