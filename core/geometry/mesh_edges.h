// For code that derives edges from faces.
#pragma once

#include "core/geometry/component.h"

// From this many faces on, Blender deals the edges that it derives out among its threads by their lower vertex, so that
// their order depends on the machine. Ours is the order that two threads give.
enum { NM_DEALT_FACES = 1000, NM_DEALT_HANDS = 2 };

// For each pair (low[i], high[i]) of numbers below `limit`, the first that is equal to it.
NM_CHECKED int32_t *nm_first_equal_pairs(nm_ctx *ctx, const int32_t *low, const int32_t *high, int count, int limit);
