#include "core/fields/evaluate.h"

#include "core/fields/field_node.h"
#include "core/fields/program.h"

bool nm_evaluate_into(nm_ctx *ctx, const nm_scope *scope, const nm_mask *mask, const nm_target *targets, int count) {
    const nm_mask all = {NULL, scope->size};
    mask = mask ? mask : &all;
    if (count == 0 || mask->count == 0)
        return true;
    NM_AUTO const nm_program *program = nm_program_compile(ctx, scope, targets, count);
    return program && nm_program_run(ctx, program, mask, targets, count);
}

// Gives the column of a value that needs no program, and leaves it empty otherwise.
static bool read_directly(nm_ctx *ctx, nm_column *out, const nm_scope *scope, const nm_value *value) {
    if (value->field)
        return !value->field->is_source || nm_source_read(ctx, out, &value->field->source, scope);
    nm_data element;
    nm_value_to_element(&element, value);
    return nm_column_single(ctx, out, value->type, &element);
}

static bool varies(const nm_program *program) {
    for (int i = 0; i < program->instruction_count; i++) {
        if (program->instructions[i].opcode != NM_OP_CALL)
            return true;
    }
    return false;
}

// Fills the columns that are still empty. Fields whose sources are all single values give single values.
static bool compute_columns(nm_ctx *ctx, nm_column *const *out, const nm_scope *scope, const nm_mask *mask,
                            nm_target *targets, int count) {
    nm_mask chosen = mask ? *mask : (nm_mask){NULL, scope->size};
    NM_AUTO const nm_program *program = NULL;
    if (chosen.count > 0)
        NM_TRY(program = nm_program_compile(ctx, scope, targets, count));
    bool is_single = program && !varies(program);
    if (is_single)
        chosen = (nm_mask){NULL, 1};
    for (int i = 0; i < count; i++) {
        while ((*out)->data)
            out++;
        void *array = nm_alloc(ctx, is_single ? 1 : scope->size, nm_type_size(targets[i].value->type));
        NM_TRY(array);
        **out = (nm_column){array, !is_single};
        targets[i] = (nm_target){targets[i].value, array};
    }
    return !program || nm_program_run(ctx, program, &chosen, targets, count);
}

bool nm_evaluate_columns(nm_ctx *ctx, nm_column *const *out, const nm_scope *scope, const nm_mask *mask,
                         const nm_value *const *values, int count) {
    NM_AUTO nm_target *targets = NULL;
    int target_count = 0;
    for (int i = 0; i < count; i++) {
        NM_TRY(read_directly(ctx, out[i], scope, values[i]));
        if (out[i]->data)
            continue;
        NM_TRY(NM_RESERVE(ctx, targets, count));
        targets[target_count++] = (nm_target){values[i]};
    }
    return target_count == 0 || compute_columns(ctx, out, scope, mask, targets, target_count);
}

bool nm_evaluate_column(nm_ctx *ctx, nm_column *out, const nm_scope *scope, const nm_value *value) {
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&column}, scope, NULL, &value, 1));
    out->step = column.step;
    out->data = NM_TAKE(column.data);
    return true;
}

const void *nm_evaluate_array(nm_ctx *ctx, const nm_scope *scope, const nm_value *value) {
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_evaluate_column(ctx, &column, scope, value));
    return nm_column_array(ctx, value->type, column, scope->size);
}

bool nm_evaluate_selection(nm_ctx *ctx, nm_mask *out, const nm_scope *scope, const nm_value *selection) {
    if (!selection->field) {
        *out = (nm_mask){NULL, selection->as.i ? scope->size : 0};
        return true;
    }
    NM_AUTO_COLUMN flags = {0};
    NM_TRY(nm_evaluate_column(ctx, &flags, scope, selection));
    if (flags.step)
        return nm_mask_from_flags(ctx, out, flags.data, scope->size, true);
    *out = (nm_mask){NULL, NM_AT(flags, bool, 0) ? scope->size : 0};
    return true;
}
