// The hash behind random values and ids: Bob Jenkins's lookup3 over one to four words, with an initial value of 13.
#pragma once

#include "core/base/common.h"

#include <string.h>

// The rounds are macros so that hash_vector.h can run them on vectors.
#define NM_HASH_START(words) (0xdeadbeefu + 4 * (words) + 13)
#define NM_HASH_ROTATE(x, bits) ((x) << (bits) | (x) >> (32 - (bits)))
#define NM_HASH_MIX_STEP(x, y, z, bits) ((x) = ((x) - (y)) ^ NM_HASH_ROTATE(y, bits), (y) += (z))
#define NM_HASH_MIX(a, b, c)                                                                                           \
    (NM_HASH_MIX_STEP(a, c, b, 4), NM_HASH_MIX_STEP(b, a, c, 6), NM_HASH_MIX_STEP(c, b, a, 8),                         \
     NM_HASH_MIX_STEP(a, c, b, 16), NM_HASH_MIX_STEP(b, a, c, 19), NM_HASH_MIX_STEP(c, b, a, 4))
#define NM_HASH_FINAL_STEP(x, y, bits) ((x) = ((x) ^ (y)) - NM_HASH_ROTATE(y, bits))
#define NM_HASH_FINAL(a, b, c)                                                                                         \
    (NM_HASH_FINAL_STEP(c, b, 14), NM_HASH_FINAL_STEP(a, c, 11), NM_HASH_FINAL_STEP(b, a, 25),                         \
     NM_HASH_FINAL_STEP(c, b, 16), NM_HASH_FINAL_STEP(a, c, 4), NM_HASH_FINAL_STEP(b, a, 14),                          \
     NM_HASH_FINAL_STEP(c, b, 24))

static inline uint32_t nm_hash_final(uint32_t start, uint32_t a, uint32_t b, uint32_t c) {
    a += start, b += start, c += start;
    return NM_HASH_FINAL(a, b, c);
}

static inline uint32_t nm_hash1(uint32_t x) {
    return nm_hash_final(NM_HASH_START(1), x, 0, 0);
}

static inline uint32_t nm_hash2(uint32_t x, uint32_t y) {
    return nm_hash_final(NM_HASH_START(2), x, y, 0);
}

static inline uint32_t nm_hash3(uint32_t x, uint32_t y, uint32_t z) {
    return nm_hash_final(NM_HASH_START(3), x, y, z);
}

static inline uint32_t nm_hash4(uint32_t x, uint32_t y, uint32_t z, uint32_t w) {
    x += NM_HASH_START(4), y += NM_HASH_START(4), z += NM_HASH_START(4);
    NM_HASH_MIX(x, y, z);
    return nm_hash_final(0, x + w, y, z);
}

// From 0 to 1, both included.
static inline float nm_hash_to_unit(uint32_t hash) {
    return (float)hash * 0x1p-32f;
}

// Floats are hashed by their bits, so 0 and -0 differ.
static inline uint32_t nm_float_bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}
