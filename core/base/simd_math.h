// Functions on vectors of floats. Those that stand in for libm's work in double, so that they round as it does, and
// hand it the lanes that are outside their range.
#pragma once

#include "core/base/simd.h"

#include <float.h>
#include <math.h>

// NaN stays NaN.
NM_INLINE nm_vf nm_vf_clamp(nm_vf a, float low, float high) {
    return nm_vf_min(nm_vf_max(a, nm_vf_splat(low)), nm_vf_splat(high));
}

NM_INLINE nm_vf nm_vf_lerp(nm_vf a, nm_vf b, nm_vf factor) {
    return (1 - factor) * a + factor * b;
}

NM_INLINE nm_vf nm_vf_divide_or_zero(nm_vf a, nm_vf b) {
    return nm_vf_keep(b != 0, a / b);
}

// Adding this and taking it away again rounds a double to a whole number.
#define NM_DOUBLE_ROUNDER 0x1.8p52

// A bit for each lane of a mask.
NM_INLINE unsigned nm_vi_bits(nm_vi mask) {
#if NM_WIDTH == 16
    return _mm512_movepi32_mask((__m512i)mask);
#elif NM_WIDTH == 8
    return (unsigned)_mm256_movemask_ps((__m256)mask);
#elif defined(__x86_64__)
    return (unsigned)_mm_movemask_ps((__m128)mask);
#else
    return vaddvq_u32((uint32x4_t)(mask & (nm_vi){1, 2, 4, 8}));
#endif
}

NM_INLINE nm_vf nm_vf_patch(nm_vf result, nm_vi lanes, float (*function)(float), nm_vf a) {
    for (unsigned left = nm_vi_bits(lanes); __builtin_expect(left, 0); left &= left - 1)
        result[__builtin_ctz(left)] = function(a[__builtin_ctz(left)]);
    return result;
}

NM_INLINE nm_vf nm_vf_patch2(nm_vf result, nm_vi lanes, float (*function)(float, float), nm_vf a, nm_vf b) {
    for (unsigned left = nm_vi_bits(lanes); __builtin_expect(left, 0); left &= left - 1)
        result[__builtin_ctz(left)] = function(a[__builtin_ctz(left)], b[__builtin_ctz(left)]);
    return result;
}

// The minimax polynomials on [-pi/4, pi/4] of degrees 7 (for sin x / x) and 8. Higher degrees would be nearer the
// truth and further from libm.
NM_INLINE nm_vf nm_vd_small_sine(nm_vd x) {
    nm_vd z = x * x, tail = 0x1.1107605230bf9p-7 - z * 0x1.994eb3774e051p-13;
    return nm_vf_from_double(x * ((1 - z * 0x1.555545995a604p-3) + z * z * tail));
}

NM_INLINE nm_vf nm_vd_small_cosine(nm_vd x) {
    nm_vd z = x * x, tail = (0x1.55553e1068f2ep-5 - z * 0x1.6c087e89a3deep-10) + z * z * 0x1.99343027ded73p-16;
    return nm_vf_from_double((1 - z * 0x1.ffffffd0c621cp-2) + z * z * tail);
}

// The sine of an angle plus some quarter turns, with Cody and Waite's reduction. Neighbours tend to share a quadrant,
// and then need only one of the polynomials.
NM_INLINE nm_vf nm_vf_turned_sine(nm_vf angle, unsigned quarter_turns, float (*exact)(float)) {
    nm_vd whole = nm_vd_from_float(angle);
    nm_vd quarters = (whole * M_2_PI + NM_DOUBLE_ROUNDER) - NM_DOUBLE_ROUNDER;
    nm_vd x = (whole - quarters * 0x1.921fb544p0) - quarters * 0x1.0b4611a626331p-34;
    nm_vu quadrant = (nm_vu) __builtin_convertvector(quarters, nm_vi) + quarter_turns;
    nm_vi odd = (nm_vi)(quadrant << 31) < 0;
    nm_vf result;
    if (!nm_vi_any(odd))
        result = nm_vd_small_sine(x);
    else if (!nm_vi_any(~odd))
        result = nm_vd_small_cosine(x);
    else
        result = nm_vf_select(odd, nm_vd_small_cosine(x), nm_vd_small_sine(x));
    return nm_vf_patch(nm_vf_negate_by_bit(result, quadrant, 1), ~(nm_vf_abs(angle) < 0x1p20f), exact, angle);
}

NM_INLINE nm_vf nm_vf_sin(nm_vf angle) {
    return nm_vf_turned_sine(angle, 0, sinf);
}

NM_INLINE nm_vf nm_vf_cos(nm_vf angle) {
    return nm_vf_turned_sine(angle, 1, cosf);
}

// Exact: while the quotient has 24 bits at most, a double holds its product with the divisor.
NM_INLINE nm_vf nm_vf_fmod(nm_vf a, nm_vf b) {
    nm_vi ordinary = (nm_vf_abs(a) * 0x1p-24f < nm_vf_abs(b)) & (nm_vf_abs(b) <= FLT_MAX);
    nm_vd dividend = nm_vd_from_float(nm_vf_keep(ordinary, a));
    nm_vd divisor = nm_vd_from_float(nm_vf_select(ordinary, b, nm_vf_splat(1)));
    nm_vd quotient = __builtin_convertvector(__builtin_convertvector(dividend / divisor, nm_vi), nm_vd);
    nm_vf rest = nm_vf_copysign(nm_vf_from_double(dividend - quotient * divisor), a);
    return nm_vf_patch2(rest, ~ordinary, fmodf, a, b);
}
