// Puts the elements of one domain in another order.
#pragma once

#include "core/geometry/attributes.h"

// The chosen elements share out their own places, by ascending id and then by weight. The result, a counted array,
// holds the element that comes to each of the `count` places.
NM_CHECKED int32_t *nm_order_by_id_and_weight(nm_ctx *ctx, int count, const nm_mask *chosen, nm_column ids,
                                              nm_column weights);

// For any domain but corners and the points of curves. `order` is counted. As in Blender, only a mesh keeps its
// materials.
NM_CHECKED nm_component *nm_reordered(nm_ctx *ctx, const nm_component *source, nm_domain domain, const int32_t *order);
