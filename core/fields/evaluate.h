// Evaluating fields on geometry. Every function takes single values as well.
#pragma once

#include "core/fields/field.h"

typedef struct nm_target {
    const nm_value *value;
    void *array; // one element of the value's type for each element of the scope
} nm_target;

// Evaluates the targets together, so that what they share is computed once. Writes only the elements in `mask`
// (NULL for all). A target may be an array that the fields read, as long as the caller alone owns it; the fields may
// derive data from its old contents, so drop that afterwards.
NM_CHECKED bool nm_evaluate_into(nm_ctx *ctx, const nm_scope *scope, const nm_mask *mask, const nm_target *targets,
                                 int count);

// The same into new columns, each indexed like the scope; elements outside `mask` are undefined. A single value gives a
// single column, and a bare attribute is shared, not copied. The columns start out zeroed, and are the caller's to
// release on failure too.
NM_CHECKED bool nm_evaluate_columns(nm_ctx *ctx, nm_column *const *out, const nm_scope *scope, const nm_mask *mask,
                                    const nm_value *const *values, int count);

// One value on the whole scope, as a column or as a counted array.
NM_CHECKED bool nm_evaluate_column(nm_ctx *ctx, nm_column *out, const nm_scope *scope, const nm_value *value);
NM_CHECKED const void *nm_evaluate_array(nm_ctx *ctx, const nm_scope *scope, const nm_value *value);

// The elements where a boolean is true.
NM_CHECKED bool nm_evaluate_selection(nm_ctx *ctx, nm_mask *out, const nm_scope *scope, const nm_value *selection);
