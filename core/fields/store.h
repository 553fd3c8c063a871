// Writing fields to the attributes of a component that the caller alone owns.
#pragma once

#include "core/fields/field.h"

typedef struct nm_store {
    const char *name;
    const nm_name *anonymous; // instead of `name`
    nm_domain domain;
    nm_type type;              // as stored; NM_NONE for the value's own
    const nm_value *selection; // NULL for all. Other elements keep what the attribute had, or its default.
    const nm_value *value;
} nm_store;

// As Store Named Attribute does. Fails only with the context; *refused (may be NULL) tells that nothing was written
// because a built-in attribute has another domain or type. On instances, the vector `position` is their translation.
NM_CHECKED bool nm_store_field(nm_ctx *ctx, nm_component *component, const nm_store *store, bool *refused);
