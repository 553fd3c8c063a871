// The vector loops that move data between arrays and lanes.
#pragma once

#include "core/base/isa.h"
#include "core/fields/field.h"

// `count` elements of an array: those at `indices`, or without them those from `first` on.
typedef struct nm_span {
    const int32_t *indices;
    int first;
    int count;
} nm_span;

typedef struct nm_lane_ops {
    void (*load)(void *const *lanes, nm_type type, const void *array, nm_span span);
    void (*load_indices)(void *lane, nm_span span);
    void (*store)(void *array, nm_type type, void *const *lanes, nm_span span);
    // Runs a function on single values. False if it has too many sockets.
    bool (*apply_once)(nm_value *outputs, const nm_function *function, const nm_value *const *inputs);
} nm_lane_ops;

extern const nm_lane_ops NM_ISA_VARIANTS(nm_lane_ops_for);

static inline const nm_lane_ops *nm_lane_ops_current(void) {
    return NM_DISPATCH(nm_lane_ops_for);
}
