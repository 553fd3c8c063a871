// Walks through nested instances. A set of instances can be reached by a number of paths that doubles with each level,
// so a walk enters it once. nm_geometry_edit_nested does the same.
#pragma once

#include "core/geometry/geometry.h"

// Calls `visit` on the geometries that are instanced at any depth, until it returns false. Each is visited at least
// once. False if a visit did so, or the context has failed. `geometry` may be NULL.
typedef bool nm_geometry_visitor(const nm_geometry *geometry, void *data);
bool nm_visit_instanced(nm_ctx *ctx, const nm_geometry *geometry, nm_geometry_visitor *visit, void *data);
