#include "core/graph/step.h"

#include "core/fields/conversions.h"
#include "core/fields/field_node.h"

// Progress is shared out by a guess: making geometry takes far longer than anything else.
enum { GEOMETRY_WEIGHT = 100 };

static void introduce(const nm_step *step, nm_call *call) {
    call->node = step->node;
    call->link_count = step->node->link_count;
    call->first_link = step->operand_count - call->link_count;
}

static int choose_for_node(const nm_step *step, nm_call *call) {
    introduce(step, call);
    return step->node->type->choose(call);
}

static bool run_node(const nm_step *step, nm_call *call) {
    introduce(step, call);
    bool succeeded = step->node->type->run(call) && !nm_failed(call->ctx);
    if (!succeeded) // keeps the node's own error, if it gave one
        return nm_fail(call->ctx, NM_INTERNAL, "%s failed and gave no reason.", step->node->type->label);
    for (int i = 0; i < step->output_count; i++) {
        if (call->outputs[i].type == NM_NONE && call->readers[i] > 0)
            call->outputs[i] = nm_port_zero(&step->node->outputs[i]);
    }
    return true;
}

static bool run_kernel(const nm_step *step, nm_call *call) {
    int setting_count = step->node->type->settings.count;
    const nm_function function = {.kernel = step->kernel,
                                  .settings = setting_count ? step->node->settings : NULL,
                                  .input_count = step->operand_count,
                                  .output_count = step->output_count,
                                  .output_types = step->output_types};
    return nm_apply_with_settings(call->ctx, call->outputs, &function, setting_count,
                                  (const nm_value *const *)call->inputs);
}

static nm_kernel *kernel_of(const nm_node *node) {
    return node->type->pick_kernel ? node->type->pick_kernel(node->settings) : node->type->kernel;
}

bool nm_node_has_kernel(const nm_node *node) {
    return node->type->regroups || kernel_of(node);
}

static bool makes_geometry(const nm_node *node) {
    for (int i = 0; i < node->output_count; i++) {
        if (node->outputs[i].type == NM_GEOMETRY)
            return !node->type->choose;
    }
    return false;
}

static bool may_give_attributes(const nm_node *node) {
    for (const nm_port *port = node->outputs; port < node->outputs + node->output_count; port++) {
        if (port->linked && nm_types[port->type].lanes > 0 && !port->declared->single)
            return true;
    }
    return false;
}

static nm_idiom idiom_of(const nm_node *node) {
    if (nm_node_has_kernel(node))
        return NM_IDIOM_KERNEL;
    bool is_switch = node->type->choose && node->input_count == 3 && node->inputs[0].type == NM_BOOL;
    return is_switch ? NM_IDIOM_SELECT : NM_IDIOM_NONE;
}

nm_step nm_step_for_node(const nm_node *node) {
    bool has_kernel = nm_node_has_kernel(node);
    bool heavy = makes_geometry(node);
    int eager_count = 0;
    while (eager_count < node->input_count && !node->inputs[eager_count].declared->lazy)
        eager_count++;
    return (nm_step){.kind = has_kernel ? NM_STEP_KERNEL : NM_STEP_NODE,
                     .run = has_kernel ? run_kernel : run_node,
                     .choose = node->type->choose ? choose_for_node : NULL,
                     .operand_count = node->input_count,
                     .eager_count = eager_count,
                     .output_count = node->output_count,
                     .weight = heavy ? GEOMETRY_WEIGHT : 1,
                     .place = node->place,
                     .node = node,
                     .idiom = idiom_of(node),
                     .kernel = kernel_of(node),
                     .foldable = has_kernel || node->type->foldable,
                     .pinned = node->type->role == NM_ROLE_SIDE_EFFECT || (heavy && may_give_attributes(node)),
                     .reads_time = node->type->reads_time,
                     .first_comes_last = eager_count > 1 && node->inputs[0].list};
}

static bool run_convert(const nm_step *step, nm_call *call) {
    return nm_value_convert(call->ctx, call->outputs, step->output_types[0], nm_in(call, 0));
}

nm_step nm_step_convert(nm_place place, nm_type from, nm_type to) {
    return (nm_step){.run = run_convert,
                     .operand_count = 1,
                     .place = place,
                     .idiom = NM_IDIOM_KERNEL,
                     .kernel = nm_conversion_kernel(from, to),
                     .foldable = true};
}

bool nm_fail_not_a_list(nm_ctx *ctx, const char *socket) {
    return nm_fail(ctx, NM_WRONG_TYPE, "'%s' takes a list, but is not given one.", socket);
}

static bool run_guard(const nm_step *step, nm_call *call) {
    const nm_value *value = nm_in(call, 0);
    if (nm_form_of(value) & step->option)
        return nm_out(call, 0, nm_take_input(call, 0));
    if (step->option == NM_AS_LIST)
        return nm_fail_not_a_list(call->ctx, step->socket);
    nm_warn_at(call->ctx, &step->place, "'%s' takes a single value%s, but is given a %s; it gets zero instead.",
               step->socket, step->option & NM_AS_FIELD && nm_can_be_field(value->type) ? " or a field" : "",
               value->field ? "field" : "list");
    if (value->is_list && value->type == NM_MATRIX) // all zero in Blender, where a field gives the identity
        return nm_out(call, 0, (nm_value){.type = NM_MATRIX});
    return nm_out(call, 0, nm_value_default(value->type));
}

nm_step nm_step_guard(nm_place place, const char *socket, nm_forms forms) {
    return (nm_step){.run = run_guard,
                     .operand_count = 1,
                     .place = place,
                     .socket = socket,
                     .option = (int)forms,
                     .idiom = forms & NM_AS_SINGLE ? NM_IDIOM_PASS : NM_IDIOM_NONE};
}

static bool run_after(const nm_step *step, nm_call *call) {
    (void)step;
    return nm_out(call, 0, nm_take_input(call, 0));
}

nm_step nm_step_after(nm_place place) {
    return (nm_step){.run = run_after, .operand_count = 2, .place = place};
}

static int choose_selected(const nm_step *step, nm_call *call) {
    (void)step;
    return nm_in_bool(call, 0) ? 2 : 1;
}

static bool run_select(const nm_step *step, nm_call *call) {
    return nm_out(call, 0, nm_take_input(call, choose_selected(step, call)));
}

nm_step nm_step_select(nm_place place) {
    return (nm_step){.run = run_select,
                     .choose = choose_selected,
                     .operand_count = 3,
                     .eager_count = 1,
                     .place = place,
                     .idiom = NM_IDIOM_SELECT};
}

static bool run_chooses(const nm_step *step, nm_call *call) {
    int choice = step->node ? choose_for_node(step, call) : choose_selected(step, call);
    return nm_out(call, 0, NM_VALUE(NM_BOOL, i, choice == NM_CHOOSE_ALL || choice == step->option));
}

nm_step nm_step_chooses(const nm_step *chooser, int operand) {
    return (nm_step){.run = run_chooses,
                     .operand_count = chooser->eager_count,
                     .place = chooser->place,
                     .node = chooser->node,
                     .option = operand,
                     .foldable = true};
}

static bool run_scene_input(const nm_step *step, nm_call *call) {
    if (step->reads_time)
        return nm_out(call, 0, NM_VALUE(NM_FLOAT, f, call->scene->frame));
    return nm_out(call, 0, NM_VALUE(NM_OBJECT, block, nm_retain(call->scene->self)));
}

nm_step nm_step_scene_input(nm_place place, nm_implicit which) {
    return (nm_step){.run = run_scene_input, .place = place, .reads_time = which == NM_IMPLICIT_SCENE_FRAME};
}
