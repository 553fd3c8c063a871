// The determinant and the inverse of a 4 by 4 matrix, for floats and for vectors of them alike. Every sum is in the
// order that gives Blender's bits.
#pragma once

#include "core/base/common.h"

// A file may define this as a vector type before it includes the header.
#ifndef NM_INVERSE_NUMBER
#define NM_INVERSE_NUMBER float
#endif
typedef NM_INVERSE_NUMBER number;

// Laid out like nm_mat4.
typedef struct matrix4 {
    number m[4][4];
} matrix4;

// Minors of the leading columns, by their rows.
NM_INLINE number minor2(const matrix4 *m, int i, int j) {
    return m->m[0][i] * m->m[1][j] - m->m[0][j] * m->m[1][i];
}

NM_INLINE number minor3(const matrix4 *m, int i, int j, int k) {
    const number *column = m->m[2];
    return column[i] * minor2(m, j, k) + (column[k] * minor2(m, i, j) - column[j] * minor2(m, i, k));
}

NM_INLINE number determinant4(const matrix4 *m) {
    const number *last = m->m[3];
    return (last[1] * minor3(m, 0, 2, 3) - last[0] * minor3(m, 1, 2, 3)) +
           (last[3] * minor3(m, 0, 1, 2) - last[2] * minor3(m, 0, 1, 3));
}

// [a b; c d]
typedef struct block {
    number a, b, c, d;
} block;

NM_INLINE block block_at(const matrix4 *m, int i, int j) {
    return (block){m->m[i][j], m->m[i][j + 1], m->m[i + 1][j], m->m[i + 1][j + 1]};
}

NM_INLINE number determinant2(block m) {
    return m.a * m.d - m.b * m.c;
}

NM_INLINE block adjugate(block m) {
    return (block){m.d, -m.b, -m.c, m.a};
}

NM_INLINE block times(block m, block n) {
    return (block){m.a * n.a + m.b * n.c, m.a * n.b + m.b * n.d, m.c * n.a + m.d * n.c, m.c * n.b + m.d * n.d};
}

// Stores adj(m * weight - less) * factor.
NM_INLINE void put_block(matrix4 *out, int i, int j, block m, number weight, block less, number factor) {
    block result =
        adjugate((block){m.a * weight - less.a, m.b * weight - less.b, m.c * weight - less.c, m.d * weight - less.d});
    out->m[i][j] = result.a * factor;
    out->m[i][j + 1] = result.b * factor;
    out->m[i + 1][j] = result.c * factor;
    out->m[i + 1][j + 1] = result.d * factor;
}

// Blockwise, with adjugates in place of the blocks' inverses, so that no block need have one.
NM_INLINE void invert4(matrix4 *inverse, const matrix4 *m) {
    block a = block_at(m, 0, 0), b = block_at(m, 0, 2), c = block_at(m, 2, 0), d = block_at(m, 2, 2);
    block ab = times(adjugate(a), b), dc = times(adjugate(d), c);
    number trace = (ab.a * dc.a + ab.c * dc.b) + (ab.b * dc.c + ab.d * dc.d);
    number factor = 1 / (determinant2(a) * determinant2(d) + determinant2(b) * determinant2(c) - trace);
    put_block(inverse, 0, 0, a, determinant2(d), times(b, dc), factor);
    put_block(inverse, 0, 2, c, determinant2(b), times(d, adjugate(ab)), factor);
    put_block(inverse, 2, 0, b, determinant2(c), times(a, adjugate(dc)), factor);
    put_block(inverse, 2, 2, d, determinant2(a), times(c, ab), factor);
}
