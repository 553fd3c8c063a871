// A field that picks from a table of values by index.
#pragma once

#include "core/fields/field.h"

typedef struct nm_lookup {
    nm_column values;
    nm_type type;
    int count;
    // An index out of range gives all zeros, for rotations too, unless one of these says otherwise.
    bool clamp, repeat, identity_outside;
} nm_lookup;

// Shares the table's values, of which there is at least one if it clamps or repeats.
NM_CHECKED bool nm_field_lookup(nm_ctx *ctx, nm_value *out, const nm_lookup *table, const nm_value *index);
