// The inverses and the determinant of transform.h. Every sum is in the order that gives Blender's bits.
#include "core/base/transform.h"

nm_mat3 nm_mat3_invert(const nm_mat3 *m) {
    nm_float3 x = nm_cross(m->y, m->z), y = nm_cross(m->z, m->x), z = nm_cross(m->x, m->y);
    float factor = 1 / nm_dot((nm_float3){m->x.x, m->y.x, m->z.x}, (nm_float3){x.x, y.x, z.x});
    return (nm_mat3){nm_scale((nm_float3){x.x, y.x, z.x}, factor), nm_scale((nm_float3){x.y, y.y, z.y}, factor),
                     nm_scale((nm_float3){x.z, y.z, z.z}, factor)};
}

// Minors of the leading columns, by their rows.
static float minor2(const nm_mat4 *m, int i, int j) {
    return m->m[0][i] * m->m[1][j] - m->m[0][j] * m->m[1][i];
}

static float minor3(const nm_mat4 *m, int i, int j, int k) {
    const float *column = m->m[2];
    return column[i] * minor2(m, j, k) + (column[k] * minor2(m, i, j) - column[j] * minor2(m, i, k));
}

float nm_mat4_determinant(const nm_mat4 *m) {
    const float *last = m->m[3];
    return (last[1] * minor3(m, 0, 2, 3) - last[0] * minor3(m, 1, 2, 3)) +
           (last[3] * minor3(m, 0, 1, 2) - last[2] * minor3(m, 0, 1, 3));
}

// [a b; c d]
typedef struct block {
    float a, b, c, d;
} block;

static block block_at(const nm_mat4 *m, int i, int j) {
    return (block){m->m[i][j], m->m[i][j + 1], m->m[i + 1][j], m->m[i + 1][j + 1]};
}

static float determinant(block m) {
    return m.a * m.d - m.b * m.c;
}

static block adjugate(block m) {
    return (block){m.d, -m.b, -m.c, m.a};
}

static block times(block m, block n) {
    return (block){m.a * n.a + m.b * n.c, m.a * n.b + m.b * n.d, m.c * n.a + m.d * n.c, m.c * n.b + m.d * n.d};
}

// Stores adj(m * weight - less) * factor.
static void put_block(nm_mat4 *out, int i, int j, block m, float weight, block less, float factor) {
    block result =
        adjugate((block){m.a * weight - less.a, m.b * weight - less.b, m.c * weight - less.c, m.d * weight - less.d});
    out->m[i][j] = result.a * factor;
    out->m[i][j + 1] = result.b * factor;
    out->m[i + 1][j] = result.c * factor;
    out->m[i + 1][j + 1] = result.d * factor;
}

// Blockwise, with adjugates in place of the blocks' inverses, so that no block need have one.
bool nm_mat4_invert(nm_mat4 *inverse, const nm_mat4 *m) {
    if (!(fabsf(nm_mat4_determinant(m)) > 0)) {
        *inverse = (nm_mat4){0};
        return false;
    }
    block a = block_at(m, 0, 0), b = block_at(m, 0, 2), c = block_at(m, 2, 0), d = block_at(m, 2, 2);
    block ab = times(adjugate(a), b), dc = times(adjugate(d), c);
    float trace = (ab.a * dc.a + ab.c * dc.b) + (ab.b * dc.c + ab.d * dc.d);
    float factor = 1 / (determinant(a) * determinant(d) + determinant(b) * determinant(c) - trace);
    put_block(inverse, 0, 0, a, determinant(d), times(b, dc), factor);
    put_block(inverse, 0, 2, c, determinant(b), times(d, adjugate(ab)), factor);
    put_block(inverse, 2, 0, b, determinant(c), times(a, adjugate(dc)), factor);
    put_block(inverse, 2, 2, d, determinant(a), times(c, ab), factor);
    return true;
}
