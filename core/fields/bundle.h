// A bundle holds values of any form by name. It is a counted object, shared until written; NULL has no items.
#pragma once

#include "core/fields/value.h"

typedef struct nm_bundle_item {
    const char *key; // a counted string
    nm_value value;
} nm_bundle_item;

typedef struct nm_bundle {
    int count;
    nm_bundle_item *items; // sorted by key
} nm_bundle;

static inline int nm_bundle_count(const nm_bundle *bundle) {
    return bundle ? bundle->count : 0;
}

// Borrowed; NULL if there is no such item.
const nm_value *nm_bundle_get(const nm_bundle *bundle, const char *key);

// Makes *bundle one that the caller alone owns. NULL becomes an empty bundle. All that change a bundle start with this.
NM_CHECKED bool nm_bundle_edit(nm_ctx *ctx, nm_bundle **bundle);
// Takes the value.
NM_CHECKED bool nm_bundle_put(nm_ctx *ctx, nm_bundle **bundle, const char *key, nm_value value);
// Adds the items whose keys *bundle lacks.
NM_CHECKED bool nm_bundle_merge(nm_ctx *ctx, nm_bundle **bundle, const nm_bundle *more);
// The same for the bundles of two geometries, of which the caller alone owns the first. The second may be NULL.
NM_CHECKED bool nm_geometry_merge_bundle(nm_ctx *ctx, nm_geometry *geometry, const nm_geometry *other);

// A path leads through nested bundles: "forces/wind/Strength". The functions after this one need a valid path.
bool nm_bundle_path_is_valid(const char *path);
// Borrowed; NULL if the path leads nowhere.
const nm_value *nm_bundle_at(const nm_bundle *bundle, const char *path);
// Takes the value. Whatever lies along the path and is no bundle is replaced by one.
NM_CHECKED bool nm_bundle_store(nm_ctx *ctx, nm_bundle **bundle, const char *path, nm_value value);
// The item must exist.
NM_CHECKED bool nm_bundle_remove(nm_ctx *ctx, nm_bundle **bundle, const char *path);

// The bundle that a value is, borrowed. NULL for any other value.
static inline const nm_bundle *nm_value_bundle(const nm_value *value) {
    return value && value->type == NM_BUNDLE && !value->is_list ? value->as.block : NULL;
}
