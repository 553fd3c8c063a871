// Puts elements into groups by their ids, and orders the members of groups by their weights.
#pragma once

#include "core/geometry/array.h"

typedef enum nm_group_order { NM_GROUPS_AS_THEY_APPEAR, NM_GROUPS_BY_ID } nm_group_order;

// For each element in `mask` the number of its id, counting the ids as they appear.
NM_CHECKED int32_t *nm_number_groups(nm_ctx *ctx, int *group_count, nm_column ids, const nm_mask *mask);

// A group for each id that an element in `mask` has, with its members in ascending order: a counted object that owns
// its arrays.
NM_CHECKED const nm_groups *nm_groups_by_id(nm_ctx *ctx, nm_column ids, const nm_mask *mask, nm_group_order order);

// The same for all of `count` elements, as the ids appear. For a single id it has no `indices`.
NM_CHECKED const nm_groups *nm_groups_of_all(nm_ctx *ctx, nm_column ids, int count);

// A grain for a parallel loop over groups, whose ranges have about this many members.
static inline int nm_group_grain(const nm_groups *groups, int members) {
    return (int)NM_CLAMP((int64_t)groups->count * members / NM_MAX(groups->offsets[groups->count], 1), 1, members);
}

// The members of all groups as one counted array, each group's from the lightest to the heaviest. `weights` are floats,
// indexed by member. Equal ones keep their order, and NaN comes last. The groups' `indices` must be counted or NULL.
NM_CHECKED const int32_t *nm_members_by_weight(nm_ctx *ctx, nm_groups groups, nm_column weights);

// For the `difference` of nodes that sort so.
#define NM_WEIGHT_DIFFERENCE "A weight that is not a number sorts last; in Blender the order is then arbitrary."

// The place from 0 to size - 1 that an index comes to when it wraps around.
static inline int nm_wrap_index(int64_t index, int size) {
    if (index >= 0 && index < size)
        return (int)index;
    int rest = (int)(index % size);
    return rest < 0 ? rest + size : rest;
}
