// Finds the points that have another within a distance, by sorting them into slabs that thick and holding each against
// its own slab and the two beside it. Up to some thousands of points, that is faster than any grid.
#pragma once

#include "core/base/isa.h"
#include "core/geometry/array.h"

enum { NM_MOST_FOR_SLABS = 1 << 16 };

// Flags each point of the walk, by its turn. Leaves `out` NULL where the slabs would be too full to be of use.
NM_CHECKED bool nm_flag_company(nm_ctx *ctx, bool **out, const nm_float3 *positions, nm_mask walk, float distance);

// For each of NM_MAX_WIDTH points from `first` on, how many of those from `begin` to `end` are near it.
typedef void nm_near_counter(int32_t *out, const float *const axes[3], int first, int begin, int end,
                             float distance_squared);
extern nm_near_counter NM_ISA_VARIANTS(nm_count_near);
