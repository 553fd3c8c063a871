// The vector twin of core/geometry/convert.c, for the types that links carry. A test holds the two together.
#include "core/fields/conversions.h"

#include "core/fields/rotation_lanes.h"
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

NM_INLINE nm_vquat load_rotation(nm_type from, const nm_batch *batch, int i) {
    if (from == NM_ROTATION)
        return nm_load_vquat(batch, 0, i);
    if (from == NM_MATRIX) {
        nm_vmat3 axes = nm_load_axes(batch, 0, i);
        return nm_vquat_from_axes(&axes);
    }
    return nm_vquat_from_euler(nm_vf3_keep(nm_vi_lane_numbers() < batch->count - i, view(from, batch, i).vector));
}

NM_INLINE void convert_rotations(nm_type from, nm_type to, const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vquat rotation = load_rotation(from, batch, i);
        if (to == NM_ROTATION)
            nm_store_vquat(batch, 0, i, rotation);
        else if (to == NM_VECTOR)
            nm_store_vf3(batch, 0, i, nm_vquat_to_euler(rotation));
        else
            nm_store_transform(batch, 0, i, nm_vmat3_from_quat(rotation, nm_vf3_splat(1, 1, 1)), (nm_vf3){0});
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
