// A geometry holds at most one component of each kind. It is a counted object, shared until written.
#pragma once

#include "core/geometry/attributes.h"

struct nm_geometry {
    nm_component *parts[NM_KIND_COUNT]; // NULL where absent; shared, so write only through nm_part_edit
    const char *name;                   // a counted string, or NULL
    // A collection is seen and edited as a flat list of its objects, but realised child collection by child collection.
    // This is the latter form, where they differ. Editing drops it.
    const nm_geometry *hierarchy;
    const void *bundle; // counted, or NULL; see core/fields/bundle.h
};

NM_CHECKED nm_geometry *nm_geometry_new(nm_ctx *ctx);
// Takes the component, and fails if it is NULL.
NM_CHECKED nm_geometry *nm_geometry_of(nm_ctx *ctx, nm_component *component);
// Makes *geometry one that the caller alone owns, copying no arrays. NULL becomes an empty geometry.
NM_CHECKED bool nm_geometry_edit(nm_ctx *ctx, nm_geometry **geometry);

// The next three need a geometry that the caller alone owns.

// The component of this kind, which must be present: borrowed, and writable.
NM_CHECKED nm_component *nm_part_edit(nm_ctx *ctx, nm_geometry *geometry, nm_kind kind);
// Takes the component. NULL removes the one that is there.
void nm_part_set(nm_geometry *geometry, nm_kind kind, nm_component *component);

// Calls `edit` on every instanced geometry, innermost first, then on the geometry itself. Each is the callee's to
// change.
typedef bool nm_geometry_editor(nm_ctx *ctx, nm_geometry *geometry, void *data);
NM_CHECKED bool nm_geometry_edit_nested(nm_ctx *ctx, nm_geometry *geometry, nm_geometry_editor *edit, void *data);

// The component, borrowed, if it is present and has elements.
const nm_component *nm_part(const nm_geometry *geometry, nm_kind kind);
bool nm_geometry_is_empty(const nm_geometry *geometry);
// Whether it has anything besides instances.
bool nm_has_real_parts(const nm_geometry *geometry);
