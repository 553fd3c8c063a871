// Running totals and statistics of groups of elements. Sums run in the order that gives Blender's bits.
#pragma once

#include "core/geometry/array.h"

typedef enum nm_statistic {
    // Of floats, integers and vectors, and as products, of matrices.
    NM_LEADING_TOTAL,
    NM_TRAILING_TOTAL,
    NM_TOTAL,
    // Of floats, integers and vectors.
    NM_MINIMUM,
    NM_MAXIMUM,
    // Of floats and vectors.
    NM_MEAN,
    NM_MEDIAN,
    NM_STANDARD_DEVIATION,
    NM_VARIANCE,
} nm_statistic;

// For each of `count` elements, at least one, the statistic of the values in its group. Vectors go by component.
NM_CHECKED bool nm_group_statistic(nm_ctx *ctx, nm_column *out, nm_statistic statistic, nm_type type, nm_column values,
                                   nm_column group_ids, int count);
