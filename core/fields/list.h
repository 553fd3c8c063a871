// A list is a counted object, shared until written. NULL is an empty list everywhere.
#pragma once

#include "core/fields/value.h"

struct nm_list {
    nm_type type; // NM_NONE for one that holds values of any types
    // Elements are nm_value: those of counted types and menus, and wherever one is a field or a list itself.
    // Otherwise they are laid out as in an attribute.
    bool boxed;
    int count;
    void *data; // a counted array, with room to grow
};

static inline int nm_list_count(const nm_list *list) {
    return list ? list->count : 0;
}

// The elements of a boxed list. Only its sole owner may write to them.
static inline nm_value *nm_list_values(const nm_list *list) {
    return list->data;
}

// Whether every element is a single value.
bool nm_list_is_flat(const nm_list *list);

NM_CHECKED bool nm_list_check_length(nm_ctx *ctx, int64_t count);

// `count` default elements.
NM_CHECKED nm_list *nm_list_new(nm_ctx *ctx, nm_type type, int64_t count);
// `count` shares of the value.
NM_CHECKED nm_list *nm_list_filled(nm_ctx *ctx, const nm_value *value, int64_t count);
// Takes a counted array of a type that can be a field, and fails if it is NULL.
NM_CHECKED nm_list *nm_list_of_array(nm_ctx *ctx, nm_type type, const void *array, int count);

// The caller's to release. The index must be in range.
nm_value nm_list_get(const nm_list *list, int index);

// A counted array of the elements, whose type can be a field. Those that are not single are an attribute's default.
NM_CHECKED const void *nm_list_array(nm_ctx *ctx, const nm_list *list);
// The elements at these indices. A negative one gives an attribute's default, or an empty value.
NM_CHECKED nm_list *nm_list_gathered(nm_ctx *ctx, const nm_list *list, nm_type type, const int32_t *indices, int count);

// These change *list in place if the caller alone owns it, and else replace it with a copy. The first two take the
// value, which has the list's type; appending is amortised constant time.
NM_CHECKED bool nm_list_set(nm_ctx *ctx, nm_list **list, int index, nm_value value);
NM_CHECKED bool nm_list_append(nm_ctx *ctx, nm_list **list, nm_value value);
NM_CHECKED bool nm_list_extend(nm_ctx *ctx, nm_list **list, const nm_list *more);
// Keeps `count` elements from `first` on, which must be in range.
NM_CHECKED bool nm_list_slice(nm_ctx *ctx, nm_list **list, int first, int count);
