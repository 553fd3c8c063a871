#include "core/fields/field.h"

#include "core/base/limits.h"
#include "core/fields/lane_ops.h"
#include "core/fields/likeness.h"
#include "core/fields/list_fields.h"

#include <string.h>

static void destroy(void *block) {
    nm_field *field = block;
    int count;
    nm_value *values = (nm_value *)nm_field_operands(field, &count);
    for (int i = 0; i < count; i++)
        nm_value_release(&values[i]);
    nm_release(field->is_source ? field->source.data : field->function.data);
}

static int nesting_of(const nm_value *value) {
    return value->field ? value->field->nesting : 0;
}

bool nm_field_from_source(nm_ctx *ctx, nm_value *out, const nm_source *source) {
    int nesting = 1 + NM_MAX(nesting_of(&source->arguments[0]), nesting_of(&source->arguments[1]));
    if (!nm_allows(ctx, NM_LIMIT_FIELD_DEPTH, nesting))
        return nm_refuse(ctx, NM_LIMIT_FIELD_DEPTH, "Fields that evaluate other fields nest too deep.");
    nm_field *field = nm_alloc_object(ctx, sizeof *field, destroy);
    NM_TRY(field);
    field->is_source = true;
    field->nesting = nesting;
    field->source = *source;
    nm_retain(source->data);
    for (int i = 0; i < NM_COUNT_OF(source->arguments); i++)
        field->source.arguments[i] = nm_value_share(&source->arguments[i]);
    field->likeness = nm_field_likeness(field);
    *out = (nm_value){.type = source->type, .field = field};
    return true;
}

static bool defer(nm_ctx *ctx, nm_value *outputs, const nm_function *function, int setting_count,
                  const nm_value *const *inputs) {
    size_t type_bytes = (size_t)function->output_count * sizeof(nm_type);
    size_t input_bytes = (size_t)function->input_count * sizeof(nm_value);
    NM_AUTO nm_field *field = nm_alloc_object(ctx, sizeof *field + input_bytes + type_bytes, destroy);
    NM_TRY(field);
    field->function = *function;
    field->function.output_types = memcpy(field->inputs + function->input_count, function->output_types, type_bytes);
    nm_retain(function->data);
    for (int i = 0; i < function->input_count; i++) {
        field->inputs[i] = nm_value_share(inputs[i]);
        field->nesting = NM_MAX(field->nesting, nesting_of(inputs[i]));
    }
    field->setting_count = setting_count;
    field->likeness = nm_field_likeness(field);
    for (int i = 0; i < function->output_count; i++) {
        nm_type type = function->output_types[i];
        outputs[i] = (nm_value){.type = type, .output = i, .field = type ? nm_retain(field) : NULL};
    }
    return true;
}

static bool apply_to_many(nm_ctx *ctx, nm_value *outputs, const nm_function *function, int setting_count,
                          const nm_value *const *inputs) {
    for (int i = 0; i < function->input_count; i++) {
        if (inputs[i]->is_list)
            return nm_apply_to_lists(ctx, outputs, function, inputs);
    }
    return defer(ctx, outputs, function, setting_count, inputs);
}

bool nm_apply_with_settings(nm_ctx *ctx, nm_value *outputs, const nm_function *function, int setting_count,
                            const nm_value *const *inputs) {
    for (int i = 0; i < function->input_count; i++) {
        if (!nm_value_is_single(inputs[i]))
            return apply_to_many(ctx, outputs, function, setting_count, inputs);
    }
    if (nm_lane_ops_current()->apply_once(outputs, function, inputs))
        return true;
    return nm_fail(ctx, NM_INTERNAL, "A function has more sockets than single values have room for.");
}

bool nm_apply(nm_ctx *ctx, nm_value *outputs, const nm_function *function, const nm_value *const *inputs) {
    return nm_apply_with_settings(ctx, outputs, function, 0, inputs);
}
