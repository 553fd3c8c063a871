// Grows curves from roots, each shaped by the guide curves that start nearest to it.
#pragma once

#include "core/geometry/attributes.h"

typedef struct nm_guiding {
    const nm_curves *guides;
    const nm_component *roots;
    nm_column guide_ups, root_ups; // vectors: a guide is turned from its own to the root's
    nm_column guide_ids, root_ids; // integers: a root takes only the guides of its group
    int max_neighbors;
    const nm_name *closest_index, *closest_weight; // attributes to make, or NULL
} nm_guiding;

// There is at least one guide and one root.
NM_CHECKED nm_curves *nm_interpolate_curves(nm_ctx *ctx, const nm_guiding *how);
