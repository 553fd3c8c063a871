#include "core/eval/run.h"

#include "core/eval/machine.h"
#include "core/eval/prefetch.h"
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

bool nm_default_input(nm_ctx *ctx, nm_value *out, const nm_plan *plan, int index, const nm_scene *scene) {
    const nm_parameter *input = &plan->group->inputs[index];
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
    const nm_plan *plan = result->plan;
    const nm_body *body = &plan->bodies[0];
    const nm_scene scene = {options->frame, options->fps, plan->graph->self, plan->graph->camera};
    NM_AUTO nm_machine *m = nm_machine_new(ctx, body);
    NM_TRY(m);
    m->around = (nm_surroundings){ctx, &scene, options->checkpoints, .progress_span = 1};
    NM_TRY(!options->profile || (m->around.stopwatch = nm_stopwatch_start(ctx, options->profile)));
    m->tracer = options->tracer;
    nm_machine_start(m);
    for (int i = 0; i < body->input_count; i++) {
        nm_value value = options->inputs ? nm_value_share(&options->inputs[i]) : (nm_value){0};
        NM_TRY(value.type != NM_NONE || nm_default_input(ctx, &value, plan, i, &scene));
        nm_machine_give(m, i, &value);
    }
    for (int i = 0; i < body->channel_count; i++)
        NM_TRY(nm_machine_take(m, &result->outputs[i], body->channels[i].value));
    return true;
}

static bool collect_warnings(nm_ctx *ctx, nm_result *result) {
    int count = 0;
    nm_settle_warnings(ctx);
    const nm_warning *warnings = nm_ctx_warnings(ctx, &count);
    result->warnings = nm_alloc_copy(ctx, warnings, count, sizeof *warnings);
    NM_TRY(result->warnings);
    for (; result->warning_count < count; result->warning_count++)
        nm_retain(warnings[result->warning_count].message);
    return true;
}

const nm_result *nm_run(nm_ctx *ctx, const nm_plan *plan, const nm_run_options *options) {
    nm_plan_prefetch(plan);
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
