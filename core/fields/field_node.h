// The inside of a field, for the code that builds and compiles fields.
#pragma once

#include "core/fields/field.h"

struct nm_field {
    bool is_source;
    int nesting;       // how many sources deep, each evaluating the next, evaluating this field recurses
    int setting_count; // a function's; with none, its settings are known only by their address
    uint32_t likeness; // a hash that fields built the same way share
    union {
        nm_source source;
        nm_function function;
    };
    nm_value inputs[]; // a function's, followed by its output types
};

// A function's inputs, or a source's arguments.
static inline const nm_value *nm_field_operands(const nm_field *field, int *count) {
    *count = field->is_source ? NM_COUNT_OF(field->source.arguments) : field->function.input_count;
    return field->is_source ? field->source.arguments : field->inputs;
}

// nm_apply for a node's kernel. Knowing how many settings there are lets two equal nodes be computed once.
NM_CHECKED bool nm_apply_with_settings(nm_ctx *ctx, nm_value *outputs, const nm_function *function, int setting_count,
                                       const nm_value *const *inputs);
