#include "core/base/simd_arctangent.h"
#include "core/base/simd_exponential.h"
#include "core/kernels/hash.h"
#include "tests/c/harness.h"

#include <stdlib.h>

// Every other number has arbitrary bits, and the rest are between -100 and 100.
static nm_vf numbers(uint32_t trial, uint32_t operand) {
    nm_vf drawn = {0};
    for (uint32_t lane = 0; lane < NM_WIDTH; lane++) {
        uint32_t bits = nm_hash3(trial, operand, lane);
        float arbitrary;
        memcpy(&arbitrary, &bits, sizeof bits);
        drawn[lane] = nm_hash2(trial, bits) % 2 ? arbitrary : nm_hash_to_unit(bits) * 200 - 100;
    }
    return drawn;
}

static int64_t floats_between(float a, float b) {
    return isnan(a) && isnan(b) ? 0 : llabs((int64_t)nm_float_bits(a) - nm_float_bits(b));
}

// A libm may itself be a float off, so only the remainder, which is exact, and those that ask libm when in doubt have
// to be equal.
NM_TEST(vector_functions_agree_with_libm) {
    int64_t sine = 0, cosine = 0, power = 0, quick_power = 0, rest = 0, exponential = 0, arctangent = 0;
    for (uint32_t trial = 0; trial < 100000; trial++) {
        nm_vf a = numbers(trial, 0), b = numbers(trial, 1);
        nm_vf sines = nm_vf_sin(a), cosines = nm_vf_cos(a), powers = nm_vf_pow(a, b / 8, true),
              rests = nm_vf_fmod(a, b);
        nm_vf quick_powers = nm_vf_pow(a, b / 8, false);
        nm_vf exponentials = nm_vf_exp(a), slopes = nm_vf_atan(a / 16), bearings = nm_vf_atan2(a, b);
        for (int lane = 0; lane < NM_WIDTH; lane++) {
            exponential = NM_MAX(exponential, floats_between(exponentials[lane], expf(a[lane])));
            arctangent = NM_MAX(arctangent, floats_between(slopes[lane], atanf(a[lane] / 16)));
            arctangent = NM_MAX(arctangent, floats_between(bearings[lane], atan2f(a[lane], b[lane])));
            sine = NM_MAX(sine, floats_between(sines[lane], sinf(a[lane])));
            cosine = NM_MAX(cosine, floats_between(cosines[lane], cosf(a[lane])));
            power = NM_MAX(power, floats_between(powers[lane], powf(a[lane], b[lane] / 8)));
            quick_power = NM_MAX(quick_power, floats_between(quick_powers[lane], powers[lane]));
            rest = NM_MAX(rest, floats_between(rests[lane], fmodf(a[lane], b[lane])));
        }
    }
    ck_assert_int_le(sine, 1);
    ck_assert_int_le(cosine, 1);
    ck_assert_int_eq(power, 0);
    ck_assert_int_le(quick_power, 1);
    ck_assert_int_eq(rest, 0);
    ck_assert_int_eq(exponential, 0);
    ck_assert_int_le(arctangent, 1);
}

NM_TEST(the_arctangent_of_two_knows_zeros_and_infinities) {
    const float ends[] = {0, -0.f, 1, -1, INFINITY, -INFINITY, NAN};
    for (int y = 0; y < NM_COUNT_OF(ends); y++) {
        for (int x = 0; x < NM_COUNT_OF(ends); x++) {
            float angle = nm_vf_atan2(nm_vf_splat(ends[y]), nm_vf_splat(ends[x]))[0];
            ck_assert_msg(floats_between(angle, atan2f(ends[y], ends[x])) == 0, "%g, %g", ends[y], ends[x]);
        }
    }
}
