// The blocks that values keep alive, each listed once however often it is shared.
#pragma once

#include "core/base/map.h"
#include "core/fields/list.h"

typedef struct nm_footprint_sum {
    int count;
    size_t bytes;
    size_t derived_bytes; // an estimate of the normals, search trees and such that hang on the blocks
    bool has_recipes; // some value is or holds a field, a bundle, a closure, a menu item or a nested list, or is opaque
} nm_footprint_sum;

// Zeroed, it is empty.
typedef struct nm_footprint {
    struct nm_found_block *found;
    nm_map seen;
    nm_footprint_sum sum;
} nm_footprint;

void nm_footprint_release(nm_footprint *footprint);
#define NM_AUTO_FOOTPRINT __attribute__((cleanup(nm_footprint_release))) nm_footprint

// The values must outlive their place in the footprint. Leaves out what objects and collections hold.
NM_CHECKED bool nm_footprint_add(nm_ctx *ctx, nm_footprint *footprint, const nm_value *values, int count);
// Takes back what was added since it had this sum.
NM_CHECKED bool nm_footprint_revert(nm_ctx *ctx, nm_footprint *footprint, nm_footprint_sum earlier);

// These two go through the blocks from number `first` on that are charged to `from`, and give their bytes.
size_t nm_footprint_charge(const nm_footprint *footprint, int first, const nm_budget *from);
size_t nm_footprint_recharge(const nm_footprint *footprint, int first, nm_budget *from, nm_budget *to);
