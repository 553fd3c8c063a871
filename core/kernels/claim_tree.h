// Blender's merges behave as range searches in a k-d tree, and two things about that tree show in its results: the
// order of the nodes, and the points that a search passes by. This tells both. It is never searched: a grid is faster.
#pragma once

#include "core/base/context.h"
#include "core/geometry/array.h"

// A counted object.
typedef struct nm_claim_tree {
    const nm_float3 *positions; // borrowed
    int32_t *points;            // the finite ones of the mask, in the order of the nodes
    int32_t *places;            // for each of those points, its node
    int count;
} nm_claim_tree;

NM_CHECKED const nm_claim_tree *nm_claim_tree_new(nm_ctx *ctx, const nm_float3 *positions, int count,
                                                  const nm_mask *mask);

// Whether a search comes to test one of the tree's points. It turns away from a node that lies the whole distance off
// along its axis, as even a coincident one does where adding the distance rounds to nothing.
bool nm_claim_tree_reaches(const nm_claim_tree *tree, nm_float3 from, float distance, int point);
