#include "proto/numbers.h"

const nm_number_info nm_numbers[NM_NUMBER_COUNT] = {
    [NM_NUMBER_FLOAT32] = {"float32", sizeof(float)},
    [NM_NUMBER_INT32] = {"int32", sizeof(int32_t), INT32_MIN, INT32_MAX},
    [NM_NUMBER_INT16] = {"int16", sizeof(int16_t), INT16_MIN, INT16_MAX},
    [NM_NUMBER_INT8] = {"int8", sizeof(int8_t), INT8_MIN, INT8_MAX},
    [NM_NUMBER_BOOL] = {"uint8", sizeof(bool), 0, 1},
};

nm_number nm_number_of(nm_type type) {
    switch (type) {
    case NM_INT:
    case NM_INT2:
    case NM_INT_VECTOR:
        return NM_NUMBER_INT32;
    case NM_SHORT2:
        return NM_NUMBER_INT16;
    case NM_INT8:
        return NM_NUMBER_INT8;
    case NM_BOOL:
        return NM_NUMBER_BOOL;
    default:
        return NM_NUMBER_FLOAT32;
    }
}

double nm_number_at(const void *array, nm_number number, size_t index) {
    typedef float loose_float __attribute__((aligned(1)));
    typedef int32_t loose_int32 __attribute__((aligned(1)));
    typedef int16_t loose_int16 __attribute__((aligned(1)));
    switch (number) {
    case NM_NUMBER_FLOAT32:
        return ((const loose_float *)array)[index];
    case NM_NUMBER_INT32:
        return ((const loose_int32 *)array)[index];
    case NM_NUMBER_INT16:
        return ((const loose_int16 *)array)[index];
    case NM_NUMBER_INT8:
        return ((const int8_t *)array)[index];
    default:
        return ((const uint8_t *)array)[index];
    }
}
