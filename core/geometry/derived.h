// Data computed from a component (normals, topology maps, search trees), kept with it until what it came from changes.
#pragma once

#include "core/geometry/component.h"

typedef enum nm_dependency {
    NM_ON_TOPOLOGY = 1,  // everything depends on this
    NM_ON_POSITIONS = 2, // or transforms
    NM_ON_BUILTINS = 4,  // any other built-in attribute: sharp_face, custom_normal, cyclic, handle_left, ...
} nm_dependency;

// One static instance for each kind of data. `build` returns a counted block that does not hold the component.
typedef struct nm_derivation {
    const void *(*build)(nm_ctx *ctx, const nm_component *component);
    unsigned depends;
    size_t (*measure)(const void *data); // for data that grows after it is built; else NULL
} nm_derivation;

// Safe on a shared component, from any thread.
NM_CHECKED const void *nm_derive(nm_ctx *ctx, const nm_component *component, const nm_derivation *what);
// NULL if it is not there. Only for data that is provided and never built, or results would depend on who asked before.
const void *nm_derived_find(const nm_component *component, const nm_derivation *what);
// For code that knows the answer already. Takes `data`.
NM_CHECKED bool nm_derived_provide(nm_ctx *ctx, nm_component *component, const nm_derivation *what, const void *data);

void nm_derived_drop(nm_component *component, unsigned changed);
// False only on failure.
NM_CHECKED bool nm_derived_share(nm_ctx *ctx, nm_component *copy, const nm_component *original);
// An estimate, from how far memory rose while each was built.
size_t nm_derived_bytes(const nm_component *component);

// From now on the context neither finds what others have derived, nor leaves them anything: what it derives from
// components that it has not made, such as an asset's, ends with it.
NM_CHECKED bool nm_derive_in_private(nm_ctx *ctx);
