// Reading, writing and carrying the attributes of a component.
#pragma once

#include "core/geometry/component.h"

NM_CHECKED const nm_name *nm_name_new(nm_ctx *ctx, const char *text);
// With no readers yet.
NM_CHECKED const nm_name *nm_name_anonymous(nm_ctx *ctx);
bool nm_is_anonymous(const char *name);
// Whether Blender keeps the name from nodes: anonymous attributes, topology, selections and other editor state.
bool nm_is_reserved(const char *name);

// Visits the attributes that can still be read, `position` included. Do not add or remove any meanwhile.
#define NM_EACH_ATTRIBUTE(attribute, component)                                                                        \
    for (const nm_attribute *attribute = nm_attribute_next(component, NULL); (attribute);                              \
         (attribute) = nm_attribute_next(component, attribute))
const nm_attribute *nm_attribute_next(const nm_component *component, const nm_attribute *previous);

// An attribute whose domain and type Blender fixes for a kind of component.
typedef struct nm_builtin {
    const char *name;
    nm_kind kind;
    nm_domain domain;
    nm_type type;
    const void *fallback; // what its absence means, or NULL for the type's default
    int32_t low, high;    // the valid range of an integer, where low < high
} nm_builtin;

const nm_builtin *nm_builtin_find(nm_kind kind, const char *name);

// Whether any that can still be read lies on this domain.
bool nm_has_attributes(const nm_component *component, nm_domain domain);

// Borrowed; NULL if there is none.
const nm_attribute *nm_attribute_find(const nm_component *component, const char *name);
// The array, borrowed, if the attribute exists with just this domain and type; built-in ones always have theirs.
const void *nm_attribute_data(const nm_component *component, const char *name, nm_domain domain, nm_type type);

// Interpolates to `domain`, then converts to `type`. An attribute that is missing or does not convert gives the single
// value at `fallback`, or the type's default if that is NULL.
NM_CHECKED bool nm_attribute_read(nm_ctx *ctx, nm_column *out, const nm_component *component, const char *name,
                                  nm_domain domain, nm_type type, const void *fallback);

// Adds or replaces. Both take `data`, and fail if it is NULL, so an allocation can be passed straight in.
// The name of an existing attribute goes through nm_attribute_put, which keeps an anonymous one's readers.
NM_CHECKED bool nm_attribute_set(nm_ctx *ctx, nm_component *component, const char *name, nm_domain domain, nm_type type,
                                 const void *data);
NM_CHECKED bool nm_attribute_put(nm_ctx *ctx, nm_component *component, const nm_name *name, nm_domain domain,
                                 nm_type type, const void *data);

// The array, borrowed and writable. If there is none of this domain and type, it starts out at the built-in's fallback
// or the type's default.
NM_CHECKED void *nm_attribute_edit(nm_ctx *ctx, nm_component *component, const char *name, nm_domain domain,
                                   nm_type type);

// Notes that the attribute was made from one value, which its first element has. The next write forgets that.
NM_CHECKED bool nm_attribute_mark_single(nm_ctx *ctx, nm_component *component, const char *name);
// Adds `like` with its single value on every element.
NM_CHECKED bool nm_attribute_repeat(nm_ctx *ctx, nm_component *component, const nm_attribute *like);

// False if there is none, or it is the component's first.
bool nm_attribute_remove(nm_component *component, const char *name);
// Drops anonymous attributes that nobody can read any more.
void nm_attributes_prune(nm_component *component);

// Carries every attribute on the source's `from` domain to the target's `to` domain, `position` included: element i
// comes from indices[i], which must not be negative. With no indices the arrays are shared. `skip` is a
// NULL-terminated list of names, or NULL. One that is built in on the target is converted, or left out if it cannot be.
NM_CHECKED bool nm_attributes_gather(nm_ctx *ctx, nm_component *target, nm_domain to, const nm_component *source,
                                     nm_domain from, const int32_t *indices, const char *const *skip);

// Like nm_attribute_put, for a value that comes from another kind of component: one that is built in on this kind is
// converted and brought into range, or left out if its domain or type cannot fit.
NM_CHECKED bool nm_attribute_adopt(nm_ctx *ctx, nm_component *component, const nm_name *name, nm_domain domain,
                                   nm_type type, const void *data);

#define NM_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
bool nm_names_contain(const char *const *names, const char *name);
