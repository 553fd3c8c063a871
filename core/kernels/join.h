// Joins geometry, as Join Geometry does. Ids are kept, and instances stay instances.
#pragma once

#include "core/geometry/geometry.h"

// The components of each kind end to end, in order. One that has no other of its kind is shared, not copied.
// Entries may be NULL.
NM_CHECKED nm_geometry *nm_join_geometries(nm_ctx *ctx, const nm_geometry *const *geometries, int count);
// The same, for a caller that owns a reference for each entry and will not read their components again. The first
// component of each kind is then appended to, where nothing else shares it.
NM_CHECKED nm_geometry *nm_join_spent_geometries(nm_ctx *ctx, const nm_geometry *const *geometries, int count);

// At least one component; all of one kind, and none empty.
NM_CHECKED nm_component *nm_join_components(nm_ctx *ctx, const nm_component **components, int count);
