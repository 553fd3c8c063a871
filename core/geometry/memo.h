// One place, common to a mesh and to all its copies of the same topology, for costly data that depends on settings too.
// Unlike other derived data, what a copy leaves here is found by the next copy of the original, such as the next frame.
#pragma once

#include "core/geometry/component.h"

// Call it before the component is copied.
NM_CHECKED bool nm_memo_prepare(nm_ctx *ctx, const nm_component *component);

// The block that was last left under this kind, or NULL. The caller checks that it fits, so results never depend on it.
const void *nm_memo_recall(nm_ctx *ctx, const nm_mesh *mesh, const void *kind);
// Replaces whatever was there. A small mesh keeps nothing. `bytes` is all that the block holds.
NM_CHECKED bool nm_memo_keep(nm_ctx *ctx, const nm_mesh *mesh, const void *kind, const void *block, size_t bytes);
