// The structural checks that geometry passes where it enters, and that tests hold every result to.
#pragma once

#include "core/geometry/geometry.h"

// Fails with NM_INVALID_GEOMETRY, naming the array and the element: lengths, offsets, index ranges, corner edges, and the
// domains, types and ranges of built-in attributes. Whatever passes is safe for every node.
NM_CHECKED bool nm_component_validate(nm_ctx *ctx, const nm_component *component);
NM_CHECKED bool nm_geometry_validate(nm_ctx *ctx, const nm_geometry *geometry);
