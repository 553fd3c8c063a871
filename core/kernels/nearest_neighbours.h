// For each point, the nearest other point of its group.
#pragma once

#include "core/geometry/array.h"

// A counted array of indices, with -1 where none is at a finite distance. Of several equally near, it is Blender's.
NM_CHECKED int32_t *nm_nearest_neighbours(nm_ctx *ctx, const nm_float3 *positions, const nm_groups *groups);
