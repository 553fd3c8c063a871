// The kinds of number that a document's flat arrays hold.
#pragma once

#include "core/geometry/types.h"

typedef enum nm_number {
    NM_NUMBER_FLOAT32,
    NM_NUMBER_INT32,
    NM_NUMBER_INT16,
    NM_NUMBER_INT8,
    NM_NUMBER_BOOL,
    NM_NUMBER_COUNT,
} nm_number;

typedef struct nm_number_info {
    const char *name; // in buffers
    size_t size;
    double low, high; // of the whole numbers
} nm_number_info;

extern const nm_number_info nm_numbers[NM_NUMBER_COUNT];

// What an attribute type is made of. Byte colours travel as NM_COLOR, so convert those first.
nm_number nm_number_of(nm_type type);

static inline nm_type nm_wire_type(nm_type type) {
    return type == NM_BYTE_COLOR ? NM_COLOR : type;
}

// Any alignment will do.
double nm_number_at(const void *array, nm_number number, size_t index);
