// Operations on whole matrices. Lane 4 * column + row holds an entry.
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

#define NM_INVERSE_NUMBER nm_vf
#include "core/base/inverse_terms.h"

static const nm_socket matrix[] = {{"Matrix", NM_MATRIX}};
static const nm_socket two_matrices[] = {{"Matrix", NM_MATRIX}, {"Matrix_001", NM_MATRIX, .label = "Matrix"}};

// In the order of nm_mat4_multiply.
static void multiply(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        for (int entry = 0; entry < 16; entry++) {
            nm_vf terms[4];
            for (int k = 0; k < 4; k++)
                terms[k] = nm_load_lane(batch, 0, 4 * k + entry % 4, i) * nm_load_lane(batch, 1, entry / 4 * 4 + k, i);
            nm_store_lane(batch, 0, entry, i, (terms[0] + terms[1]) + (terms[2] + terms[3]));
        }
    }
}

NM_NODE(FunctionNodeMatrixMultiply, .label = "Multiply Matrices",
        .description = "Gives the transform that applies the second matrix, then the first.",
        .inputs = NM_LIST(two_matrices), .outputs = NM_LIST(matrix), .kernel = multiply);

static void transpose(const nm_batch *batch) {
    for (int entry = 0; entry < 16; entry++)
        NM_EACH_VECTOR (i, batch)
            nm_store_lane(batch, 0, entry, i, nm_load_lane(batch, 0, entry % 4 * 4 + entry / 4, i));
}

NM_NODE(FunctionNodeTransposeMatrix, .label = "Transpose Matrix", .description = "Swaps a matrix's rows and columns.",
        .inputs = NM_LIST(matrix), .outputs = NM_LIST(matrix), .kernel = transpose);

enum { OUT_INVERSE, OUT_INVERTIBLE };
static const nm_socket inverse_outputs[] = {
    [OUT_INVERSE] = {"Matrix", NM_MATRIX}, [OUT_INVERTIBLE] = {"Invertible", NM_BOOL}};

NM_INLINE matrix4 load_matrix(const nm_batch *batch, int i) {
    matrix4 m;
    for (int entry = 0; entry < 16; entry++)
        m.m[entry / 4][entry % 4] = nm_load_unpadded(batch, 0, entry, i);
    return m;
}

static void invert(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        matrix4 m = load_matrix(batch, i), inverse;
        nm_vi invertible = nm_vf_abs(determinant4(&m)) > 0;
        invert4(&inverse, &m);
        for (int entry = 0; entry < 16; entry++) {
            nm_vf identity = nm_vf_splat(entry % 5 == 0);
            nm_store_lane(batch, OUT_INVERSE, entry, i,
                          nm_vf_select(invertible, inverse.m[entry / 4][entry % 4], identity));
        }
        nm_store_mask(batch, OUT_INVERTIBLE, i, invertible);
    }
}

NM_NODE(FunctionNodeInvertMatrix, .label = "Invert Matrix",
        .description = "Gives a matrix's inverse, or the identity if it has none.", .inputs = NM_LIST(matrix),
        .outputs = NM_LIST(inverse_outputs), .kernel = invert);

static const nm_socket determinant_output[] = {{"Determinant", NM_FLOAT}};

static void determinant(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        matrix4 m = load_matrix(batch, i);
        nm_store_vf(batch, 0, i, determinant4(&m));
    }
}

NM_NODE(FunctionNodeMatrixDeterminant, .label = "Matrix Determinant", .description = "Gives a matrix's determinant.",
        .inputs = NM_LIST(matrix), .outputs = NM_LIST(determinant_output), .kernel = determinant);
