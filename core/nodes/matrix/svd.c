// Kogbetliantz's two-sided Jacobi method (Golub and Van Loan, "Matrix Computations", 8.6). The signs of singular
// vectors are a matter of method, and this one gives Blender's.
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

#include <float.h>

static const nm_socket inputs[] = {{"Matrix", NM_MATRIX}};
enum { OUT_U, OUT_S, OUT_V };
static const nm_socket outputs[] = {[OUT_U] = {"U", NM_MATRIX}, [OUT_S] = {"S", NM_VECTOR}, [OUT_V] = {"V", NM_MATRIX}};

typedef struct turn {
    float cosine, sine;
} turn;

// The matrix is u a v', where `a` becomes diagonal.
typedef struct factors {
    nm_mat4 u, a, v;
} factors;

static void turn_pair(float *x, float *y, turn by) {
    float first = *x;
    *x = by.cosine * first + by.sine * *y;
    *y = by.cosine * *y - by.sine * first;
}

// The smaller of the rotations that make a symmetric 2 by 2 matrix diagonal.
static turn diagonalising(float first, float off, float second) {
    if (2 * fabsf(off) < FLT_MIN)
        return (turn){1, 0};
    float cotangent = (first - second) / (2 * fabsf(off)), root = sqrtf(cotangent * cotangent + 1);
    float tangent = 1 / (cotangent > 0 ? cotangent + root : cotangent - root);
    float cosine = 1 / sqrtf(tangent * tangent + 1);
    return (turn){cosine, (off > 0 ? tangent : -tangent) * cosine};
}

// One rotation makes rows and columns p and q symmetric, and another makes them diagonal.
static void eliminate(factors *f, int p, int q) {
    float pp = f->a.m[p][p], pq = f->a.m[q][p], qp = f->a.m[p][q], qq = f->a.m[q][q];
    turn symmetric = {1, 0};
    if (fabsf(qp - pq) >= FLT_MIN) {
        float ratio = (pp + qq) / (qp - pq), length = sqrtf(1 + ratio * ratio);
        symmetric = (turn){ratio / length, 1 / length};
    }
    turn_pair(&pp, &qp, symmetric);
    turn_pair(&pq, &qq, symmetric);
    turn right = diagonalising(pp, pq, qq);
    turn left = {symmetric.cosine * right.cosine - symmetric.sine * right.sine,
                 symmetric.cosine * right.sine + symmetric.sine * right.cosine};
    for (int i = 0; i < 3; i++) {
        turn_pair(&f->a.m[i][p], &f->a.m[i][q], left);
        turn_pair(&f->u.m[p][i], &f->u.m[q][i], left);
    }
    for (int i = 0; i < 3; i++) {
        turn_pair(&f->a.m[p][i], &f->a.m[q][i], right);
        turn_pair(&f->v.m[p][i], &f->v.m[q][i], right);
    }
}

static void diagonalise(factors *f) {
    enum { MOST_SWEEPS = 32 };
    float largest = fmaxf(fmaxf(fabsf(f->a.m[0][0]), fabsf(f->a.m[1][1])), fabsf(f->a.m[2][2]));
    bool changed = true;
    for (int sweep = 0; changed && sweep < MOST_SWEEPS; sweep++) {
        changed = false;
        for (int pair = 0; pair < 3; pair++) {
            int p = pair == 0 ? 1 : 2, q = pair == 2 ? 1 : 0;
            if (fmaxf(fabsf(f->a.m[p][q]), fabsf(f->a.m[q][p])) <= fmaxf(FLT_MIN, 2 * FLT_EPSILON * largest))
                continue;
            eliminate(f, p, q);
            largest = fmaxf(largest, fmaxf(fabsf(f->a.m[p][p]), fabsf(f->a.m[q][q])));
            changed = true;
        }
    }
}

static void swap_columns(nm_mat4 *m, int a, int b) {
    nm_float3 first = nm_mat4_column(m, a);
    nm_mat4_set_column(m, a, nm_mat4_column(m, b));
    nm_mat4_set_column(m, b, first);
}

// The values are not negative, and descend. They are zero if an entry is not finite.
static void decompose(factors *f, float *values) {
    float scale = 0;
    for (int i = 0; i < 9; i++) {
        if (!isfinite(f->a.m[i / 3][i % 3]))
            return;
        scale = fmaxf(scale, fabsf(f->a.m[i / 3][i % 3]));
    }
    for (int i = 0; scale > 0 && i < 9; i++)
        f->a.m[i / 3][i % 3] /= scale;
    diagonalise(f);
    for (int i = 0; i < 3; i++) {
        values[i] = fabsf(f->a.m[i][i]) * scale;
        if (f->a.m[i][i] < 0)
            nm_mat4_set_column(&f->u, i, nm_negate(nm_mat4_column(&f->u, i)));
    }
    for (int i = 0; i < 2; i++) {
        int most = i;
        for (int other = i + 1; other < 3; other++)
            most = values[other] > values[most] ? other : most;
        float value = values[most];
        values[most] = values[i];
        values[i] = value;
        swap_columns(&f->u, i, most);
        swap_columns(&f->v, i, most);
    }
}

static void kernel(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        factors f = {NM_MAT4_IDENTITY, NM_GET(batch, 0, nm_mat4, i), NM_MAT4_IDENTITY};
        float values[3] = {0};
        decompose(&f, values);
        NM_PUT(batch, OUT_U, nm_mat4, i, f.u);
        nm_put_element(batch, OUT_S, i, values, sizeof values);
        NM_PUT(batch, OUT_V, nm_mat4, i, f.v);
    }
}

NM_NODE(FunctionNodeMatrixSVD, .label = "Matrix SVD",
        .description = "The singular value decomposition of a matrix's upper 3 by 3 part.",
        .difference = "Where two singular values are equal up to rounding, their vectors may be another valid pair.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = kernel);
