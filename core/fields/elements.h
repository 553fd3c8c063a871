// The elements of a geometry that a For Each zone or a GeometryLoop runs on, numbered by iteration. A counted object
// that never changes, so every thread may read it.
#pragma once

#include "core/fields/list.h"

typedef struct nm_elements nm_elements;

// The selected elements of each component that has the domain, in Blender's order.
NM_CHECKED const nm_elements *nm_elements_select(nm_ctx *ctx, const nm_geometry *geometry, nm_domain domain,
                                                 const nm_value *selection);
// One for each different geometry among the selected instances. Fields are read at the first instance that has it.
NM_CHECKED const nm_elements *nm_elements_select_references(nm_ctx *ctx, const nm_geometry *geometry,
                                                            const nm_value *selection);

int nm_elements_count(const nm_elements *elements);
// Within its component.
int nm_elements_index(const nm_elements *elements, int iteration);
// The element alone; of a reference, its geometry.
NM_CHECKED const nm_geometry *nm_elements_geometry(nm_ctx *ctx, const nm_elements *elements, int iteration);

// A field's value for every iteration, or for one.
NM_CHECKED const nm_list *nm_elements_evaluate(nm_ctx *ctx, const nm_elements *elements, const nm_value *field);
NM_CHECKED bool nm_elements_evaluate_one(nm_ctx *ctx, nm_value *out, const nm_elements *elements, int iteration,
                                         const nm_value *field);

// Gives what an iteration has generated those attributes of its element that it lacks. For Each does so before it
// captures fields there. *generated may be NULL or shared, and is replaced if it has to change.
NM_CHECKED bool nm_elements_inherit(nm_ctx *ctx, nm_geometry **generated, const nm_elements *elements, int iteration);

// The next two change a geometry that the caller alone owns.

// Writes a value for each iteration to its element. The geometry has the topology that the elements were selected on.
NM_CHECKED bool nm_elements_store(nm_ctx *ctx, nm_geometry *geometry, const nm_elements *elements, const nm_name *name,
                                  nm_type type, const nm_list *values);
// Stores a field or a single value on what one iteration has generated.
NM_CHECKED bool nm_capture_generated(nm_ctx *ctx, nm_geometry *generated, nm_domain domain, const nm_name *name,
                                     const nm_value *value);

// One geometry from each iteration, joined in order. For references: the geometry that they were selected on, with each
// replaced on its selected instances.
NM_CHECKED const nm_geometry *nm_elements_join(nm_ctx *ctx, const nm_elements *elements, const nm_list *generated);
