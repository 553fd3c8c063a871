#include "core/graph/step.h"

NM_PRINTF(3) static void warn(nm_ctx *ctx, const nm_place *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    nm_add_warning(ctx, place, NM_SEVERITY_WARNING, format, arguments);
    va_end(arguments);
}

static void introduce(const nm_step *step, nm_call *call) {
    call->node = step->node;
    call->link_count = step->node->link_count;
    call->first_link = step->operand_count - call->link_count;
}

int nm_step_choose(const nm_step *step, nm_call *call) {
    introduce(step, call);
    return step->node->type->choose(call);
}

static bool run_node(const nm_step *step, nm_call *call, const nm_type *output_types) {
    introduce(step, call);
    bool succeeded = step->node->type->run(call) && !nm_failed(call->ctx);
    if (!succeeded) // keeps the node's own error, if it gave one
        return nm_fail(call->ctx, NM_INTERNAL, "%s failed and gave no reason.", step->node->type->label);
    for (int i = 0; i < step->output_count; i++) {
        if (call->outputs[i].type == NM_NONE && call->readers[i] > 0)
            call->outputs[i] = nm_value_default(output_types[i]);
    }
    return true;
}

static bool run_kernel(const nm_step *step, nm_call *call, const nm_type *output_types) {
    const nm_function function = {.kernel = step->kernel,
                                  .settings = step->node->settings,
                                  .input_count = step->operand_count,
                                  .output_count = step->output_count,
                                  .output_types = output_types};
    return nm_apply(call->ctx, call->outputs, &function, (const nm_value *const *)call->inputs);
}

static bool run_single(const nm_step *step, nm_call *call) {
    if (!nm_in(call, 0)->field)
        return nm_out(call, 0, nm_take_input(call, 0));
    warn(call->ctx, &step->place, "'%s' takes a single value, but is given a field; it gets zero instead.",
         step->socket);
    return nm_out(call, 0, nm_value_default(nm_in(call, 0)->type));
}

static bool dispatch(const nm_step *step, nm_call *call, const nm_type *output_types) {
    switch (step->kind) {
    case NM_STEP_RUN:
        return run_node(step, call, output_types);
    case NM_STEP_KERNEL:
        return run_kernel(step, call, output_types);
    case NM_STEP_CONVERT:
        return nm_value_convert(call->ctx, call->outputs, output_types[0], nm_in(call, 0));
    case NM_STEP_SINGLE:
        return run_single(step, call);
    case NM_STEP_AFTER:
        return nm_out(call, 0, nm_take_input(call, 0));
    case NM_STEP_FRAME:
        return nm_out(call, 0, NM_VALUE(NM_FLOAT, f, call->scene->frame));
    case NM_STEP_SELF:
        return nm_out(call, 0, NM_VALUE(NM_OBJECT, block, nm_retain(call->scene->self)));
    }
    return false;
}

bool nm_step_run(const nm_step *step, nm_call *call, const nm_type *output_types) {
    return dispatch(step, call, output_types) || nm_blame(call->ctx, &step->place);
}
