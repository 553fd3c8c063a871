// The vector twin of core/geometry/convert.c, for the types that links carry. A test holds the two together.
#include "core/fields/conversions.h"

#include "core/fields/lanes.h"
#include "core/geometry/convert.h"

// A number, vector or colour, seen in each of the ways that another type can take it. Unused views compile away.
typedef struct views {
    nm_vf scalar;
    nm_vi integer;
    nm_vi truth;
    nm_vf3 vector;
} views;

NM_INLINE views view(nm_type from, const nm_batch *batch, int i) {
    if (from == NM_VECTOR || from == NM_COLOR) {
        nm_vf3 a = nm_load_vf3(batch, 0, i);
        nm_vf scalar = from == NM_COLOR ? NM_LUMINANCE(a.x, a.y, a.z) : (a.x + a.y + a.z) / 3;
        nm_vi truth = from == NM_COLOR ? scalar > 0 : (a.x != 0) | (a.y != 0) | (a.z != 0);
        return (views){scalar, nm_vi_from_float(scalar), truth, a};
    }
    nm_vf scalar = from == NM_FLOAT ? nm_load_vf(batch, 0, i) : nm_vf_from_int(nm_load_vi(batch, 0, i));
    nm_vi integer = from == NM_FLOAT ? nm_vi_from_float(scalar) : nm_load_vi(batch, 0, i);
    return (views){scalar, integer, scalar > 0, {scalar, scalar, scalar}};
}

NM_INLINE void convert_numbers(nm_type from, nm_type to, const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        views value = view(from, batch, i);
        if (to == NM_FLOAT)
            nm_store_vf(batch, 0, i, value.scalar);
        else if (to == NM_INT)
            nm_store_vi(batch, 0, i, value.integer);
        else if (to == NM_BOOL)
            nm_store_mask(batch, 0, i, value.truth);
        else
            nm_store_vf3(batch, 0, i, value.vector);
        if (to == NM_COLOR)
            nm_store_lane(batch, 0, 3, i, nm_vf_splat(1));
    }
}

static void convert_rotations(nm_type from, nm_type to, const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_data source;
        nm_data result;
        nm_convert_element(&result, to, nm_get_element(&source, nm_type_size(from), batch, 0, i), from);
        nm_put_element(batch, 0, i, &result, nm_type_size(to));
    }
}

// clang-format off
#define EACH_CONVERSION(X)                                                                                             \
    X(FLOAT, INT, numbers) X(FLOAT, BOOL, numbers) X(FLOAT, VECTOR, numbers) X(FLOAT, COLOR, numbers)                  \
    X(INT, FLOAT, numbers) X(INT, BOOL, numbers) X(INT, VECTOR, numbers) X(INT, COLOR, numbers)                        \
    X(BOOL, FLOAT, numbers) X(BOOL, INT, numbers) X(BOOL, VECTOR, numbers) X(BOOL, COLOR, numbers)                     \
    X(VECTOR, FLOAT, numbers) X(VECTOR, INT, numbers) X(VECTOR, BOOL, numbers) X(VECTOR, COLOR, numbers)               \
    X(COLOR, FLOAT, numbers) X(COLOR, INT, numbers) X(COLOR, BOOL, numbers) X(COLOR, VECTOR, numbers)                  \
    X(FLOAT, ROTATION, rotations) X(VECTOR, ROTATION, rotations) X(MATRIX, ROTATION, rotations)                        \
    X(ROTATION, VECTOR, rotations) X(ROTATION, MATRIX, rotations)
// clang-format on

#define DEFINE_KERNEL(from, to, family)                                                                                \
    static void convert_##from##_to_##to(const nm_batch *batch) {                                                      \
        convert_##family(NM_##from, NM_##to, batch);                                                                   \
    }
EACH_CONVERSION(DEFINE_KERNEL)

#define LIST_KERNEL(from, to, family) [NM_##from][NM_##to] = convert_##from##_to_##to,
const nm_conversion_table NM_FOR_ISA(nm_conversions) = {{EACH_CONVERSION(LIST_KERNEL)}};
