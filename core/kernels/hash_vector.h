// Hashes on vectors. For *.simd.c files.
#pragma once

#include "core/base/simd.h"
#include "core/kernels/hash.h"

// All of a hash but NM_HASH_FINAL.
NM_INLINE void nm_vu_hash_begin(nm_vu *a, nm_vu *b, nm_vu *c, const nm_vu *words, int count) {
    nm_vu start = (nm_vu){0} + NM_HASH_START((unsigned)count);
    *a = start + words[0];
    *b = count > 1 ? start + words[1] : start;
    *c = count > 2 ? start + words[2] : start;
    if (count > 3) {
        NM_HASH_MIX(*a, *b, *c);
        *a += words[3];
    }
}

// nm_hash1 to nm_hash4, for a `count` from 1 to 4.
NM_INLINE nm_vu nm_vu_hash(const nm_vu *words, int count) {
    nm_vu a, b, c;
    nm_vu_hash_begin(&a, &b, &c, words, count);
    return NM_HASH_FINAL(a, b, c);
}

NM_INLINE nm_vu nm_vu_hash_pair(nm_vu x, nm_vu y) {
    return nm_vu_hash((nm_vu[]){x, y}, 2);
}

// For a float whose bits are hashed. A NaN's depend on the order of operands that the compiler chose, so all become the
// one that invalid arithmetic gives on x86.
NM_INLINE nm_vf nm_vf_hashable(nm_vf value) {
    return nm_vf_select((nm_vi)nm_vf_abs(value) > 0x7f800000, (nm_vf)((nm_vu){0} + 0xffc00000U), value);
}

// Both halves convert exactly, so the sum is the only rounding.
NM_INLINE nm_vf nm_vu_hash_to_unit(nm_vu hash) {
    return nm_vf_from_int((nm_vi)(hash >> 16)) * 0x1p-16f + nm_vf_from_int((nm_vi)(hash & 0xffff)) * 0x1p-32f;
}

// One of three independent numbers from 0 to 1 for a point of one to four dimensions.
NM_INLINE nm_vf nm_white_noise(const nm_vf *point, int dimensions, int channel) {
    static const int shuffles[3][4] = {{0, 1, 2, 3}, {2, 0, 3, 1}, {3, 2, 1, 0}};
    nm_vu words[4] = {0};
    for (int axis = 0; axis < dimensions; axis++)
        words[axis] = (nm_vu)point[dimensions == 4 ? shuffles[channel][axis] : axis];
    if (channel > 0 && dimensions < 4)
        words[dimensions++] = (nm_vu)nm_vf_splat((float)channel);
    return nm_vu_hash_to_unit(nm_vu_hash(words, dimensions));
}

// Jarzynski and Olano's pcg2d, pcg3d and pcg4d ("Hash Functions for GPU Rendering"), on signed words.
enum { NM_PCG_MULTIPLIER = 1664525, NM_PCG_INCREMENT = 1013904223 };

NM_INLINE void nm_pcg_round(nm_vi *v, int dimensions) {
    if (dimensions == 2) {
        v[0] += v[1] * NM_PCG_MULTIPLIER;
        v[1] += v[0] * NM_PCG_MULTIPLIER;
        return;
    }
    v[0] += v[1] * v[dimensions - 1];
    v[1] += v[2] * v[0];
    v[2] += v[0] * v[1];
    if (dimensions == 4)
        v[3] += v[1] * v[2];
}

// A point in the unit cube for a cell of two to four dimensions.
NM_INLINE void nm_pcg_point(nm_vf *point, const nm_vi *cell, int dimensions) {
    nm_vi v[4] = {0};
    for (int axis = 0; axis < dimensions; axis++)
        v[axis] = cell[axis] * NM_PCG_MULTIPLIER + NM_PCG_INCREMENT;
    nm_pcg_round(v, dimensions);
    for (int axis = 0; axis < dimensions; axis++)
        v[axis] ^= v[axis] >> 16;
    nm_pcg_round(v, dimensions);
    for (int axis = 0; axis < dimensions; axis++)
        point[axis] = nm_vf_from_int(v[axis] & INT32_MAX) * 0x1p-31f;
}
