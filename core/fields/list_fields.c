#include "core/fields/list_fields.h"

#include "core/fields/evaluate.h"
#include "core/fields/field_node.h"
#include "core/fields/lookup.h"
#include "core/fields/sources.h"

bool nm_list_is_table(const nm_value *list) {
    return nm_types[list->type].lanes > 0 && nm_list_is_flat(list->as.list);
}

bool nm_list_look_up(nm_ctx *ctx, nm_value *out, const nm_value *list, const nm_value *index, bool repeats) {
    int count = nm_list_count(list->as.list);
    NM_AUTO const void *items = nm_list_array(ctx, list->as.list);
    const nm_lookup table = {{items, 1}, list->type, count, .repeat = repeats && count > 0, .identity_outside = true};
    return items && nm_field_lookup(ctx, out, &table, index);
}

const nm_list *nm_evaluate_strings(nm_ctx *ctx, const nm_scope *scope, const nm_value *field) {
    const nm_source *source = &field->field->source;
    nm_column strings = {0};
    return source->read(ctx, &strings, source, scope) ? strings.data : NULL;
}

// Gives each field an array to be evaluated into, and counts them. The arrays are the caller's on failure too.
static bool add_targets(nm_ctx *ctx, nm_target *targets, int *target_count, const nm_value *values, int count,
                        int size) {
    for (const nm_value *value = values; value < values + count; value++) {
        if (!value->field || value->type == NM_STRING)
            continue;
        void *array = nm_alloc(ctx, size, nm_type_size(value->type));
        NM_TRY(array);
        targets[(*target_count)++] = (nm_target){value, array};
    }
    return true;
}

static bool replace_with_list(nm_value *value, const nm_list *list) {
    NM_TRY(list);
    nm_value_release(value);
    *value = NM_LIST_VALUE(list->type, list);
    return true;
}

bool nm_evaluate_lists(nm_ctx *ctx, nm_value *values, int count, const nm_scope *scope) {
    NM_AUTO nm_target *targets = NM_NEW(ctx, nm_target, count);
    int target_count = 0;
    bool succeeded = targets && nm_list_check_length(ctx, scope->size) &&
                     add_targets(ctx, targets, &target_count, values, count, scope->size) &&
                     nm_evaluate_into(ctx, scope, NULL, targets, target_count);
    for (int i = 0; i < target_count; i++) {
        NM_AUTO const void *array = targets[i].array;
        nm_value *value = (nm_value *)targets[i].value;
        succeeded =
            succeeded && replace_with_list(value, nm_list_of_array(ctx, value->type, NM_TAKE(array), scope->size));
    }
    for (nm_value *value = values; succeeded && value < values + count; value++) {
        if (value->field)
            succeeded = replace_with_list(value, nm_evaluate_strings(ctx, scope, value));
        else if (value->type != NM_NONE && !value->is_list)
            succeeded = replace_with_list(value, nm_list_filled(ctx, value, scope->size));
    }
    return succeeded;
}

// Makes the outputs fields that read the lists by index.
static bool apply_to_items(nm_ctx *ctx, nm_value *outputs, const nm_function *function, const nm_value *const *inputs) {
    NM_AUTO_VALUE index = {0};
    NM_AUTO nm_list *fields = nm_list_new(ctx, NM_NONE, function->input_count);
    NM_AUTO const nm_value **arguments = NM_NEW(ctx, const nm_value *, function->input_count);
    NM_TRY(fields && arguments && nm_field_implicit(ctx, &index, NM_IMPLICIT_INDEX));
    for (int i = 0; i < function->input_count; i++) {
        nm_value *field = &nm_list_values(fields)[i];
        NM_TRY(!inputs[i]->is_list || nm_list_look_up(ctx, field, inputs[i], &index, true));
        arguments[i] = inputs[i]->is_list ? field : inputs[i];
    }
    return nm_apply(ctx, outputs, function, arguments);
}

bool nm_apply_to_lists(nm_ctx *ctx, nm_value *outputs, const nm_function *function, const nm_value *const *inputs) {
    nm_scope scope = {0};
    for (int i = 0; i < function->input_count; i++)
        scope.size = NM_MAX(scope.size, inputs[i]->is_list ? nm_list_count(inputs[i]->as.list) : 0);
    NM_TRY(apply_to_items(ctx, outputs, function, inputs));
    if (nm_evaluate_lists(ctx, outputs, function->output_count, &scope))
        return true;
    for (int i = 0; i < function->output_count; i++)
        nm_value_release(&outputs[i]);
    return false;
}
