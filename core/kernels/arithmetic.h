// The operations of the Math node on arrays of floats, which Vector Math runs once for each component. Where a result
// is undefined, as in dividing by zero, it is zero. For *.simd.c files.
#pragma once

#include "core/base/isa.h"

typedef enum nm_arithmetic_operation {
    NM_MATH_ADD,
    NM_MATH_SUBTRACT,
    NM_MATH_MULTIPLY,
    NM_MATH_DIVIDE,
    NM_MATH_MULTIPLY_ADD,
    NM_MATH_POWER,
    NM_MATH_LOGARITHM,
    NM_MATH_SQRT,
    NM_MATH_INVERSE_SQRT,
    NM_MATH_ABSOLUTE,
    NM_MATH_EXPONENT,
    NM_MATH_MINIMUM,
    NM_MATH_MAXIMUM,
    NM_MATH_LESS_THAN,
    NM_MATH_GREATER_THAN,
    NM_MATH_SIGN,
    NM_MATH_COMPARE,
    NM_MATH_SMOOTH_MIN,
    NM_MATH_SMOOTH_MAX,
    NM_MATH_ROUND,
    NM_MATH_FLOOR,
    NM_MATH_CEIL,
    NM_MATH_TRUNC,
    NM_MATH_FRACT,
    NM_MATH_MODULO,
    NM_MATH_FLOORED_MODULO,
    NM_MATH_WRAP,
    NM_MATH_SNAP,
    NM_MATH_PINGPONG,
    NM_MATH_SINE,
    NM_MATH_COSINE,
    NM_MATH_TANGENT,
    NM_MATH_ARCSINE,
    NM_MATH_ARCCOSINE,
    NM_MATH_ARCTANGENT,
    NM_MATH_ARCTAN2,
    NM_MATH_SINH,
    NM_MATH_COSH,
    NM_MATH_TANH,
    NM_MATH_RADIANS,
    NM_MATH_DEGREES,
    NM_MATH_COUNT,
} nm_arithmetic_operation;

// The arrays are padded to whole vectors, and `out` may be an operand.
// Operands that the operation does not take may be NULL.
typedef void nm_arithmetic_loop(float *out, const float *a, const float *b, const float *c, int count);

extern nm_arithmetic_loop *const NM_FOR_ISA(nm_arithmetic)[NM_MATH_COUNT];
