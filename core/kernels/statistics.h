// Statistics of at least one float. Sums run in the order that gives Blender's bits.
#pragma once

#include "core/base/context.h"

// Ascending. NaNs go to the ends, by their signs.
NM_CHECKED bool nm_sort_floats(nm_ctx *ctx, float *values, int count);

float nm_median_of_sorted(const float *values, int count);
// The same as sorting first, in less time. It overwrites the values.
NM_CHECKED bool nm_median(nm_ctx *ctx, float *median, float *values, int count);
NM_CHECKED bool nm_float_extremes(nm_ctx *ctx, float *low, float *high, const float *values, int count);
NM_CHECKED bool nm_float_sum(nm_ctx *ctx, float *sum, const float *values, int count);
NM_CHECKED bool nm_float_variance(nm_ctx *ctx, float *variance, const float *values, int count, float mean);
