// The structural checks that geometry passes where it enters, and that tests hold every result to.
#pragma once

#include "core/geometry/geometry.h"

// Fails with NM_INVALID_GEOMETRY, naming the array and the element: lengths, offsets, index ranges, corner edges, and
// the domains, types and ranges of built-in attributes. Whatever passes is safe for every node.
NM_CHECKED bool nm_component_validate(nm_ctx *ctx, const nm_component *component);
NM_CHECKED bool nm_geometry_validate(nm_ctx *ctx, const nm_geometry *geometry);

// Where a check failed, in the terms of a geometry document.
typedef struct nm_flaw {
    const char *array;     // "corner_verts", ...; NULL in an attribute
    const char *attribute; // borrowed from the component
    int64_t index;         // into the flat array; -1 for the whole of it
} nm_flaw;

// All but the corner edges, for a reader that has yet to derive them.
NM_CHECKED bool nm_component_validate_input(nm_ctx *ctx, nm_flaw *flaw, const nm_component *component);
