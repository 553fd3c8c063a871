// Signed integers wide enough for every determinant in exact_points.c. The result comes first, and is never an operand.
#pragma once

#include "core/base/common.h"

enum { NM_WIDE_LIMBS = 22 };

typedef struct nm_wide {
    int sign; // -1, 0 or 1
    int size; // limbs in use, the lowest first
    uint64_t limbs[NM_WIDE_LIMBS];
} nm_wide;

void nm_wide_set(nm_wide *out, __int128 value);
void nm_wide_multiply(nm_wide *out, const nm_wide *a, const nm_wide *b);
// sum += sign * a * b, where sign is 1 or -1.
void nm_wide_add_product(nm_wide *sum, int sign, const nm_wide *a, const nm_wide *b);
// a / b, to within a few roundings.
double nm_wide_ratio(const nm_wide *a, const nm_wide *b);
// Rounds a / b down, and says whether that loses anything. b is positive, and the quotient is below 2^52 in size.
int64_t nm_wide_floor(bool *inexact, const nm_wide *a, const nm_wide *b);
