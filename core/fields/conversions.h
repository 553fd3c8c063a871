// The kernels behind implicit conversions.
#pragma once

#include "core/base/isa.h"
#include "core/fields/field.h"

// [from][to]; NULL where a link does not convert.
typedef struct nm_conversion_table {
    nm_kernel *kernels[NM_MATRIX + 1][NM_MATRIX + 1];
} nm_conversion_table;

extern const nm_conversion_table NM_ISA_VARIANTS(nm_conversions);

// NULL if the types are the same, or do not convert.
nm_kernel *nm_conversion_kernel(nm_type from, nm_type to);
