// How much each of the nearest guides counts for a root.
#pragma once

#include "core/kernels/box_tree.h"

typedef struct nm_guide_share {
    int32_t guide;
    float weight;
} nm_guide_share;

// Gives how many there are, the nearest first, with weights that add up to 1. `out` has room for `most` + 1.
// The tree is over `starts`, the first points of the guides. Cut short by the context, it gives fewer.
int nm_guide_shares(nm_ctx *ctx, nm_guide_share *out, int most, nm_box_tree tree, const nm_float3 *starts,
                    nm_float3 root);
