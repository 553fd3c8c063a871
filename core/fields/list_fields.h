// Between lists and fields. A function of lists is computed as a field over their indices.
#pragma once

#include "core/fields/field.h"
#include "core/fields/list.h"

// Whether a field can read the list: its type can be a field, and its items are single values.
bool nm_list_is_table(const nm_value *list);

// The items at `index`, which is a single value or a field. Outside the list they are the default of an attribute,
// unless the list repeats. An item that is itself a field or a list reads as that default too.
NM_CHECKED bool nm_list_look_up(nm_ctx *ctx, nm_value *out, const nm_value *list, const nm_value *index, bool repeats);

// What a field of strings is on the scope's elements.
NM_CHECKED const nm_list *nm_evaluate_strings(nm_ctx *ctx, const nm_scope *scope, const nm_value *field);

// Replaces each of the values, which are single or fields, with the list of what it is on the scope's elements.
// Those of type NM_NONE stay. The values are the caller's to release on failure too.
NM_CHECKED bool nm_evaluate_lists(nm_ctx *ctx, nm_value *values, int count, const nm_scope *scope);

// nm_apply where an input is a list. The outputs are as long as the longest, and shorter ones repeat.
NM_CHECKED bool nm_apply_to_lists(nm_ctx *ctx, nm_value *outputs, const nm_function *function,
                                  const nm_value *const *inputs);
