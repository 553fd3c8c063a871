// The inside of a field, for the code that builds and compiles fields.
#pragma once

#include "core/fields/field.h"

struct nm_field {
    bool is_source;
    int nesting; // how many sources deep, each evaluating the next, evaluating this field recurses
    union {
        nm_source source;
        nm_function function;
    };
    nm_value inputs[]; // a function's, followed by its output types
};
