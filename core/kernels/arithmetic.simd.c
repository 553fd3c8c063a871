#include "core/kernels/arithmetic.h"

#include "core/base/linear.h"
#include "core/base/simd_arctangent.h"
#include "core/base/simd_exponential.h"

// Defines an nm_arithmetic_loop from an expression in A, B and C, which are vectors or floats.
#define LOOP(name, element_type, step, expression)                                                                     \
    static void name(float *out, const float *a, __attribute__((unused)) const float *b,                               \
                     __attribute__((unused)) const float *c, int count) {                                              \
        typedef element_type element;                                                                                  \
        for (int i = 0; i < count; i += (step))                                                                        \
            *(element *)(out + i) = (expression);                                                                      \
    }
#define A (*(const element *)(a + i))
#define B (*(const element *)(b + i))
#define C (*(const element *)(c + i))
#define VECTOR_LOOP(name, expression) LOOP(name, nm_vf, NM_WIDTH, expression)
// Only libm gives libm's last bit, and a comparison further on may turn on it.
#define LIBM_LOOP(name, expression) LOOP(name, float, 1, expression)
// Where a vector form gives that bit too. A few elements are still quicker one by one.
#define MATCHED_LOOP(name, by_libm, by_vector)                                                                         \
    LIBM_LOOP(name##_of_few, by_libm)                                                                                  \
    VECTOR_LOOP(name##_of_many, by_vector)                                                                             \
    static void name(float *out, const float *a, const float *b, const float *c, int count) {                          \
        (count < NM_MAX_WIDTH ? name##_of_few : name##_of_many)(out, a, b, c, count);                                  \
    }

NM_INLINE nm_vf one_if(nm_vi mask) {
    return nm_vf_keep(mask, nm_vf_splat(1));
}

NM_INLINE nm_vf nearly_equal(nm_vf a, nm_vf b, nm_vf epsilon) {
    return one_if((a == b) | (nm_vf_abs(a - b) <= nm_vf_max(nm_vf_splat(FLT_EPSILON), epsilon)));
}

// Quilez's cubic smooth minimum.
NM_INLINE nm_vf smoothly_least(nm_vf a, nm_vf b, nm_vf distance) {
    nm_vf least = nm_vf_min(b, a);
    nm_vf h = nm_vf_max(nm_vf_splat(0), distance - nm_vf_abs(a - b)) / distance;
    return nm_vf_select(distance != 0, least - h * h * h * distance * (1.f / 6), least);
}

NM_INLINE nm_vf fraction_of(nm_vf a) {
    return a - nm_vf_floor(a);
}

NM_INLINE nm_vf remainder_of(nm_vf a, nm_vf b) {
    return nm_vf_keep(b != 0, nm_vf_fmod(a, nm_vf_select(b != 0, b, nm_vf_splat(FLT_MAX))));
}

NM_INLINE nm_vf wrapped(nm_vf value, nm_vf high, nm_vf low) {
    nm_vf range = high - low;
    return nm_vf_select(range != 0, value - range * nm_vf_floor((value - low) / range), low);
}

NM_INLINE nm_vf bounced(nm_vf value, nm_vf scale) {
    return nm_vf_keep(scale != 0, nm_vf_abs(fraction_of((value - scale) / (scale * 2)) * scale * 2 - scale));
}

static float real_power(float base, float exponent) {
    return base < 0 && exponent != (float)nm_int_from_float(exponent) ? 0 : powf(base, exponent);
}

static float real_logarithm(float a, float base) {
    return a <= 0 || base <= 0 || base == 1 ? 0 : logf(a) / logf(base);
}

NM_INLINE nm_vf real_powers(nm_vf base, nm_vf exponent) {
    nm_vi negative = base < 0, whole = nm_vi_from_float(exponent);
    nm_vf size = nm_vf_pow(nm_vf_select(negative, -base, base), exponent, true);
    nm_vf signed_power = nm_vf_keep(exponent == nm_vf_from_int(whole), nm_vf_negate_by_bit(size, (nm_vu)whole, 0));
    return nm_vf_select(negative, signed_power, size);
}

// clang-format off
VECTOR_LOOP(add, A + B)
VECTOR_LOOP(subtract, A - B)
VECTOR_LOOP(multiply, A * B)
VECTOR_LOOP(divide, nm_vf_divide_or_zero(A, B))
VECTOR_LOOP(multiply_add, A * B + C)
VECTOR_LOOP(square_root, nm_vf_sqrt(nm_vf_max(nm_vf_splat(0), A)))
VECTOR_LOOP(inverse_square_root, nm_vf_keep(A > 0, 1 / nm_vf_sqrt(A)))
VECTOR_LOOP(absolute, nm_vf_abs(A))
VECTOR_LOOP(minimum, nm_vf_min(A, B))
VECTOR_LOOP(maximum, nm_vf_max(A, B))
VECTOR_LOOP(less_than, one_if(A < B))
VECTOR_LOOP(greater_than, one_if(A > B))
VECTOR_LOOP(sign, one_if(A > 0) - one_if(A < 0))
VECTOR_LOOP(compare, nearly_equal(A, B, C))
VECTOR_LOOP(smooth_min, smoothly_least(A, B, C))
VECTOR_LOOP(smooth_max, -smoothly_least(-A, -B, C))
VECTOR_LOOP(round_half_up, nm_vf_floor(A + 0.5f))
VECTOR_LOOP(round_down, nm_vf_floor(A))
VECTOR_LOOP(round_up, nm_vf_ceil(A))
VECTOR_LOOP(round_inward, nm_vf_trunc(A))
VECTOR_LOOP(fraction, fraction_of(A))
VECTOR_LOOP(modulo, remainder_of(A, B))
VECTOR_LOOP(floored_modulo, nm_vf_keep(B != 0, A - nm_vf_floor(A / B) * B))
VECTOR_LOOP(wrap, wrapped(A, B, C))
VECTOR_LOOP(snap, nm_vf_floor(nm_vf_divide_or_zero(A, B)) * B)
VECTOR_LOOP(ping_pong, bounced(A, B))
VECTOR_LOOP(sine, nm_vf_sin(A))
VECTOR_LOOP(cosine, nm_vf_cos(A))
VECTOR_LOOP(arctangent, nm_vf_atan(A))
VECTOR_LOOP(arctangent2, nm_vf_atan2(A, B))
VECTOR_LOOP(radians, nm_vf_from_double(nm_vd_from_float(A) * (NM_PI / 180)))
VECTOR_LOOP(degrees, nm_vf_from_double(nm_vd_from_float(A) * (180 / NM_PI)))
MATCHED_LOOP(power, real_power(A, B), real_powers(A, B))
MATCHED_LOOP(exponential, expf(A), nm_vf_exp(A))
LIBM_LOOP(logarithm, real_logarithm(A, B))
LIBM_LOOP(tangent, tanf(A))
LIBM_LOOP(arcsine, asinf(NM_CLAMP(A, -1.f, 1.f)))
LIBM_LOOP(arccosine, acosf(NM_CLAMP(A, -1.f, 1.f)))
LIBM_LOOP(hyperbolic_sine, sinhf(A))
LIBM_LOOP(hyperbolic_cosine, coshf(A))
LIBM_LOOP(hyperbolic_tangent, tanhf(A))

nm_arithmetic_loop *const NM_FOR_ISA(nm_arithmetic)[NM_MATH_COUNT] = {
    [NM_MATH_ADD] = add,
    [NM_MATH_SUBTRACT] = subtract,
    [NM_MATH_MULTIPLY] = multiply,
    [NM_MATH_DIVIDE] = divide,
    [NM_MATH_MULTIPLY_ADD] = multiply_add,
    [NM_MATH_POWER] = power,
    [NM_MATH_LOGARITHM] = logarithm,
    [NM_MATH_SQRT] = square_root,
    [NM_MATH_INVERSE_SQRT] = inverse_square_root,
    [NM_MATH_ABSOLUTE] = absolute,
    [NM_MATH_EXPONENT] = exponential,
    [NM_MATH_MINIMUM] = minimum,
    [NM_MATH_MAXIMUM] = maximum,
    [NM_MATH_LESS_THAN] = less_than,
    [NM_MATH_GREATER_THAN] = greater_than,
    [NM_MATH_SIGN] = sign,
    [NM_MATH_COMPARE] = compare,
    [NM_MATH_SMOOTH_MIN] = smooth_min,
    [NM_MATH_SMOOTH_MAX] = smooth_max,
    [NM_MATH_ROUND] = round_half_up,
    [NM_MATH_FLOOR] = round_down,
    [NM_MATH_CEIL] = round_up,
    [NM_MATH_TRUNC] = round_inward,
    [NM_MATH_FRACT] = fraction,
    [NM_MATH_MODULO] = modulo,
    [NM_MATH_FLOORED_MODULO] = floored_modulo,
    [NM_MATH_WRAP] = wrap,
    [NM_MATH_SNAP] = snap,
    [NM_MATH_PINGPONG] = ping_pong,
    [NM_MATH_SINE] = sine,
    [NM_MATH_COSINE] = cosine,
    [NM_MATH_TANGENT] = tangent,
    [NM_MATH_ARCSINE] = arcsine,
    [NM_MATH_ARCCOSINE] = arccosine,
    [NM_MATH_ARCTANGENT] = arctangent,
    [NM_MATH_ARCTAN2] = arctangent2,
    [NM_MATH_SINH] = hyperbolic_sine,
    [NM_MATH_COSH] = hyperbolic_cosine,
    [NM_MATH_TANH] = hyperbolic_tangent,
    [NM_MATH_RADIANS] = radians,
    [NM_MATH_DEGREES] = degrees,
};
// clang-format on
