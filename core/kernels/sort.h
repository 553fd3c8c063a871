// Sorting by numeric keys.
#pragma once

#include "core/base/memory.h"

#include <math.h>
#include <string.h>

// Keys that order as the numbers do. Both zeros are equal, and NaN comes last.
static inline uint32_t nm_int_sort_key(int32_t number) {
    return (uint32_t)number ^ 0x80000000U;
}

static inline uint32_t nm_float_sort_key(float number) {
    uint32_t bits;
    number += 0.0f;
    memcpy(&bits, &number, sizeof bits);
    if (isnan(number))
        return UINT32_MAX;
    return bits >> 31 ? ~bits : bits | 0x80000000U;
}

// The indices of the keys in ascending order, as a counted array. Equal keys keep theirs.
NM_CHECKED int32_t *nm_sorted_order(nm_ctx *ctx, const uint64_t *keys, int count);

// For qsort, on int32_t.
static inline int nm_compare_ints(const void *a, const void *b) {
    return (*(const int32_t *)a > *(const int32_t *)b) - (*(const int32_t *)a < *(const int32_t *)b);
}
