// Counts what the elements of a mesh touch.
#pragma once

#include "core/geometry/component.h"

// How often each number from 0 to key_count - 1 occurs among the keys.
NM_CHECKED int32_t *nm_count_keys(nm_ctx *ctx, const int32_t *keys, int64_t count, int key_count);

// For each face, how many others share an edge with it.
NM_CHECKED int32_t *nm_count_face_neighbors(nm_ctx *ctx, const nm_mesh *mesh);
