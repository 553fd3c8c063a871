#include "core/eval/run.h"

#include "core/eval/machine.h"
#include "core/graph/menus.h"

static void destroy(void *block) {
    nm_result *result = block;
    for (int i = 0; i < result->output_count; i++)
        nm_value_release(&result->outputs[i]);
    for (int i = 0; i < result->warning_count; i++)
        nm_release(result->warnings[i].message);
    nm_release(result->outputs);
    nm_release(result->warnings);
    nm_release(result->plan);
}

static bool default_input(nm_ctx *ctx, nm_value *out, const nm_plan *plan, int index, const nm_scene *scene) {
    const nm_parameter *input = &plan->graph->main->inputs[index];
    const nm_value initial = nm_plan_default(plan, index);
    NM_AUTO_VALUE value = {0};
    if (input->socket.implicit == NM_IMPLICIT_NONE)
        value = nm_value_share(&initial);
    else if (input->socket.implicit == NM_IMPLICIT_SCENE_FRAME)
        value = NM_VALUE(NM_FLOAT, f, scene->frame);
    else if (input->socket.implicit == NM_IMPLICIT_SELF_OBJECT)
        value = NM_VALUE(NM_OBJECT, block, nm_retain(scene->self));
    else
        NM_TRY(nm_field_implicit(ctx, &value, input->socket.implicit));
    return nm_value_convert(ctx, out, input->socket.type, &value);
}

static bool compute_outputs(nm_ctx *ctx, nm_result *result, const nm_run_options *options) {
    const nm_graph *graph = result->plan->graph;
    const nm_scene scene = {options->frame, options->fps, graph->self};
    int count = graph->main->input_count;
    NM_AUTO nm_value *inputs = NM_NEW_ZEROED(ctx, nm_value, count);
    NM_TRY(inputs);
    bool succeeded = true;
    for (int i = 0; succeeded && i < count; i++) {
        if (options->inputs && options->inputs[i].type != NM_NONE)
            inputs[i] = nm_value_share(&options->inputs[i]);
        else
            succeeded = default_input(ctx, &inputs[i], result->plan, i, &scene);
    }
    succeeded = succeeded && nm_machine_run(ctx, result->outputs, result->plan, &scene, inputs);
    for (int i = 0; i < count; i++)
        nm_value_release(&inputs[i]);
    return succeeded;
}

static bool collect_warnings(nm_ctx *ctx, nm_result *result) {
    int count = 0;
    const nm_warning *warnings = nm_ctx_warnings(ctx, &count);
    result->warnings = nm_alloc_copy(ctx, warnings, count, sizeof *warnings);
    NM_TRY(result->warnings);
    for (; result->warning_count < count; result->warning_count++)
        nm_retain(warnings[result->warning_count].message);
    return true;
}

const nm_result *nm_run(nm_ctx *ctx, const nm_plan *plan, const nm_run_options *options) {
    NM_AUTO nm_result *result = nm_alloc_object(ctx, sizeof *result, destroy);
    NM_TRY(result);
    result->plan = nm_retain(plan);
    result->outputs = NM_NEW_ZEROED(ctx, nm_value, plan->graph->main->output_count);
    NM_TRY(result->outputs);
    result->output_count = plan->graph->main->output_count;
    bool succeeded = compute_outputs(ctx, result, options) && collect_warnings(ctx, result);
    nm_progress_enter(ctx, NULL, succeeded, succeeded);
    return succeeded ? NM_TAKE(result) : NULL;
}
