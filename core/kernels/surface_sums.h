// Turns what OpenSubdiv does to refine a cage into the sums that its patches need.
#pragma once

#include "core/kernels/surface_patches.h"

// Every refined point, in an order in which they can be computed. Points are numbered after the controls.
typedef struct nm_refinement {
    const int32_t *targets, *offsets;
    const nm_weighted_point *terms;
    int count;
} nm_refinement;

// Gives the set its sums, and renumbers the points of its patches to match. Direct sums are over the controls alone.
NM_CHECKED bool nm_surface_keep_sums(nm_ctx *ctx, nm_surface_patches *set, int32_t *patch_points, int point_count,
                                     const nm_refinement *refinement, bool direct);
