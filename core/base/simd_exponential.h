// expf and powf on vectors, to libm's last bit. Each computes in double, and knows how far libm may be from the
// truth before it rounds. Where that leaves a doubt about the rounding, as it seldom does, libm is asked.
#pragma once

#include "core/base/simd_math.h"

// For positive normal numbers, by the series of artanh about the nearest power of two.
NM_INLINE nm_vd nm_vf_log2(nm_vf a) {
    enum { SQRT_HALF_BITS = 0x3f3504f3 };
    nm_vi exponent = ((nm_vi)a - SQRT_HALF_BITS) >> 23;
    nm_vd mantissa = nm_vd_from_float((nm_vf)((nm_vu)a - ((nm_vu)exponent << 23)));
    nm_vd s = (mantissa - 1) / (mantissa + 1), z = s * s, zz = z * z;
    nm_vd tail = (1. / 9 + z * (1. / 11)) + zz * (1. / 13);
    nm_vd series = (1 + z * (1. / 3)) + zz * ((1. / 5 + z * (1. / 7)) + zz * tail);
    return __builtin_convertvector(exponent, nm_vd) + s * (2 * M_LOG2E) * series;
}

// Rounds, and notes the lanes in which an error of this size, of either sign, could change the outcome.
NM_INLINE nm_vf nm_vd_round_or_doubt(nm_vi *doubtful, nm_vd value, nm_vd error) {
    nm_vf rounded = nm_vf_from_double(value + error);
    *doubtful |= rounded != nm_vf_from_double(value - error);
    return rounded;
}

// Two to a power, within `relative_error`, which may be NULL. Results near or beyond the ends of the normal floats are
// doubtful.
NM_INLINE nm_vf nm_vd_exp2(nm_vi *doubtful, nm_vd power, const nm_vd *relative_error) {
    nm_vd whole = (power + NM_DOUBLE_ROUNDER) - NM_DOUBLE_ROUNDER;
    nm_vd x = (power - whole) * M_LN2, z = x * x;
    nm_vd tail = (1. / 720 + x * (1. / 5040)) + z * (1. / 40320 + x * (1. / 362880));
    nm_vd series = (1 + x) + z * ((1. / 2 + x * (1. / 6)) + z * ((1. / 24 + x * (1. / 120)) + z * tail));
    nm_vf doublings = nm_vf_from_double(whole);
    *doubtful |= ~(nm_vf_abs(doublings) < 125);
    nm_vf rounded =
        relative_error ? nm_vd_round_or_doubt(doubtful, series, series * *relative_error) : nm_vf_from_double(series);
    return (nm_vf)((nm_vu)rounded + ((nm_vu)nm_vi_from_float(doublings) << 23));
}

NM_INLINE nm_vf nm_vf_exp(nm_vf a) {
    nm_vi doubtful = {0};
    nm_vd error = 0x1p-32 + (nm_vd){0};
    nm_vf result = nm_vd_exp2(&doubtful, nm_vd_from_float(a) * M_LOG2E, &error);
    return nm_vf_patch(result, doubtful, expf, a);
}

// Unless it is `exact` it is quicker, within an ulp of libm, and nearly always equal to it.
NM_INLINE nm_vf nm_vf_pow(nm_vf base, nm_vf exponent, bool exact) {
    nm_vi doubtful = ~((base >= FLT_MIN) & (base <= FLT_MAX));
    nm_vd power = nm_vd_from_float(exponent) * nm_vf_log2(base);
    nm_vd error = nm_vd_from_float(nm_vf_abs(nm_vf_from_double(power)) + 1) * 0x1p-32; // the logarithm's is multiplied
    nm_vf result = nm_vd_exp2(&doubtful, power, exact ? &error : NULL);
    return nm_vf_patch2(result, doubtful, powf, base, exponent);
}
