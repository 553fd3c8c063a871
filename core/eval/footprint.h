// The blocks that values keep alive, each listed once however often it is shared.
#pragma once

#include "core/fields/list.h"

typedef struct nm_footprint {
    const void **blocks; // a counted array, of blocks that are borrowed from the values
    int count;
    size_t bytes;
} nm_footprint;

#define NM_AUTO_FOOTPRINT NM_AUTO nm_footprint

// Leaves out what objects and collections hold, and data derived from geometry, such as normals and search trees.
NM_CHECKED bool nm_footprint_of(nm_ctx *ctx, nm_footprint *out, const nm_value *values, int count);
