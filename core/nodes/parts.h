// For nodes that work on some kinds of component, in a geometry and in all that it instances.
#pragma once

#include "core/fields/store.h"
#include "core/graph/call.h"

// Sets of kinds.
enum {
    NM_NO_PARTS = 0,
    NM_MESH_PART = 1 << NM_MESH,
    NM_POINTS_PART = 1 << NM_POINTS,
    NM_CURVES_PART = 1 << NM_CURVES,
    NM_INSTANCES_PART = 1 << NM_INSTANCES,
    NM_REAL_PARTS = NM_MESH_PART | NM_POINTS_PART | NM_CURVES_PART,
    NM_ALL_PARTS = NM_REAL_PARTS | NM_INSTANCES_PART,
};

// Warns, as Blender does, of each kind outside `supported` that the geometry holds at any depth. Returns true.
bool nm_warn_unsupported(nm_call *call, const nm_geometry *geometry, unsigned supported);
// For an input whose instances the node does not look into.
void nm_warn_of_instances(nm_call *call, const nm_geometry *geometry);

// The component has elements, and is the callee's to change.
typedef bool nm_part_editor(nm_call *call, nm_component *component, void *data);

// Both take the geometry at the first input, edit its components of these kinds, and make it the first output.
// The nested one goes into instances too.
NM_CHECKED bool nm_edit_parts(nm_call *call, unsigned kinds, nm_part_editor *edit, void *data);
NM_CHECKED bool nm_edit_nested_parts(nm_call *call, unsigned kinds, nm_part_editor *edit, void *data);
// Edits the components that have this domain: the outermost instances, or any other kind at every depth.
NM_CHECKED bool nm_edit_parts_with(nm_call *call, nm_domain domain, nm_part_editor *edit, void *data);

// The whole of a node that sets one attribute on these kinds at every depth, and warns of any other kind.
NM_CHECKED bool nm_store_on_parts(nm_call *call, unsigned kinds, nm_store *store);

// Makes a new component from one that has elements; NULL on failure.
typedef nm_component *nm_part_converter(nm_call *call, const nm_component *component);
// The whole of a node that replaces each component of one kind, at every depth. It warns of the other real kinds, and
// drops those outside `kept`. One that is kept still gives way to a new component of its kind.
NM_CHECKED bool nm_convert_parts(nm_call *call, nm_kind from, unsigned kept, nm_part_converter *convert);
// The same for a slow converter, such as one that the letters of a text go through. It must evaluate no field.
NM_CHECKED bool nm_convert_parts_in_parallel(nm_call *call, nm_kind from, unsigned kept, nm_part_converter *convert);

// The first component that has elements in the domain, borrowed; or NULL.
const nm_component *nm_first_part_with(const nm_geometry *geometry, nm_domain domain);
