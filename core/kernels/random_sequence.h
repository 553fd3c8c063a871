// The 48-bit linear congruential generator that POSIX gives drand48.
#pragma once

#include "core/base/common.h"

#define NM_SEQUENCE_MULTIPLIER UINT64_C(0x5DEECE66D)
#define NM_SEQUENCE_INCREMENT UINT64_C(11)

// Only the low 48 bits count.
typedef struct nm_sequence {
    uint64_t state;
} nm_sequence;

static inline nm_sequence nm_sequence_from(uint32_t seed) {
    return (nm_sequence){(uint64_t)seed << 16 | 0x330E};
}

// From 0 to 1, which rounding can reach.
static inline float nm_sequence_next(nm_sequence *sequence) {
    sequence->state = sequence->state * NM_SEQUENCE_MULTIPLIER + NM_SEQUENCE_INCREMENT;
    return (float)(int32_t)(sequence->state >> 17 & INT32_MAX) * 0x1p-31f;
}

// In logarithmic time (Brown, "Random Number Generation with Arbitrary Strides", 1994), so threads can share a
// sequence.
static inline void nm_sequence_skip(nm_sequence *sequence, uint64_t count) {
    for (uint64_t multiplier = NM_SEQUENCE_MULTIPLIER, increment = NM_SEQUENCE_INCREMENT; count; count >>= 1) {
        if (count & 1)
            sequence->state = sequence->state * multiplier + increment;
        increment *= multiplier + 1;
        multiplier *= multiplier;
    }
}
