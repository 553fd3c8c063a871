// The order in which Blender lists distinct integers where it has not sorted them.
#pragma once

#include "core/base/context.h"

// The indices of the keys, as a counted array, in the order of the slots that they get in a hash table.
NM_CHECKED int32_t *nm_table_order(nm_ctx *ctx, const int32_t *keys, int count);
