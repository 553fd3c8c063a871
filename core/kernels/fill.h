// Fills closed outlines in the XY plane with faces, as Fill Curve does.
#pragma once

#include "core/geometry/attributes.h"

typedef struct nm_fill_options {
    bool ngons;    // as few faces as can be, rather than triangles
    bool non_zero; // whatever the outlines wind round, rather than what they wind round an odd number of times
} nm_fill_options;

// Outline i is the positions from offsets[i] to offsets[i + 1] - 1. Each group of outlines is filled on its own.
// Equal points of a group become one vertex, and one that is not finite is left loose.
NM_CHECKED nm_mesh *nm_fill_outlines(nm_ctx *ctx, const nm_float3 *positions, const int32_t *offsets, nm_groups groups,
                                     nm_fill_options options);
