// Loop, ListLoop and the Repeat zone, as the one serial loop.
#include "core/graph/closure.h"
#include "core/graph/lower/lower.h"
#include "core/graph/ports.h"

enum { IN_ITERATIONS, IN_FIRST_PARAMETER };

// A loop over a group.
typedef struct group_loop {
    nm_lowering *l;
    const nm_group *group;
    nm_enclosure inside;
    nm_instance *body;
    int32_t *starts; // for each of the group's inputs, what the node is given
    int *carriers;   // likewise, the channel that carries it, or -1
    int *channels;   // for each of the node's outputs, or -1 where that is filled already
} group_loop;

static nm_shape shape_of(const nm_parameter *parameter) {
    return (nm_shape){parameter->socket.type, parameter->socket.list ? NM_AS_LIST : NM_AS_ANY};
}

static bool begin(group_loop *loop, nm_lowering *l) {
    const nm_group *group = l->node->group;
    *loop = (group_loop){.l = l,
                         .group = group,
                         .starts = nm_compiler_alloc(l->c, group->input_count, sizeof(int32_t)),
                         .carriers = nm_compiler_alloc(l->c, group->input_count, sizeof(int)),
                         .channels = nm_compiler_alloc(l->c, l->node->output_count, sizeof(int))};
    NM_TRY(loop->starts && loop->carriers && loop->channels);
    for (int i = 0; i < group->input_count; i++) {
        const nm_port *port = &l->node->inputs[IN_FIRST_PARAMETER + i];
        int32_t start = nm_resolve(l->c, l->scope, port, l->node->place);
        loop->starts[i] =
            port->list ? nm_build_guard(l->builder, start, NM_AS_LIST, l->node->place, port->label) : start;
        loop->carriers[i] = -1;
    }
    for (int i = 0; i < l->node->output_count; i++)
        loop->channels[i] = -1;
    return !nm_failed(l->c->ctx);
}

static bool open_body(group_loop *loop, int32_t count) {
    nm_lowering *l = loop->l;
    loop->inside = nm_open_loop(l, NM_STEP_SERIAL, count);
    loop->body = nm_inline(l->c, l->scope, l->index, &loop->inside);
    return !nm_failed(l->c->ctx);
}

// Gives what the input holds within an iteration.
static int32_t carry(group_loop *loop, int input) {
    int32_t held = NM_NOTHING;
    loop->carriers[input] = nm_region_carry(loop->l->builder, loop->inside.region,
                                            shape_of(&loop->group->inputs[input]), loop->starts[input], &held);
    return held;
}

static void pass_in(const group_loop *loop, int input, int32_t operand) {
    const nm_lowering *l = loop->l;
    loop->body->inputs[input] =
        nm_term_of(nm_lower_argument(l->builder, operand, &loop->group->inputs[input], l->node->place));
}

static void finish(const group_loop *loop, nm_controls controls, int32_t effects) {
    const nm_lowering *l = loop->l;
    nm_region *region = &l->builder->regions[loop->inside.region];
    region->entry = controls.entry;
    region->stop = controls.stop;
    region->effects = effects;
    int32_t first = nm_close_loop(l, &loop->inside);
    for (int i = 0; i < l->node->output_count; i++) {
        if (loop->channels[i] >= 0)
            l->outputs[i] = first + loop->channels[i];
    }
}

static bool warn_of_repeated_name(const nm_lowering *l, const nm_parameter *parameters, int count, const char *noun) {
    for (int i = 1; i < count; i++) {
        if (nm_parameter_find(parameters, i, parameters[i].name) < 0)
            continue;
        nm_warn_at(l->c->ctx, &l->node->place, "'%s' has two %s named '%s', so the loop runs no iteration.",
                   l->node->group->name, noun, parameters[i].name);
        return true;
    }
    return false;
}

static bool fits(const nm_parameter *from, const nm_parameter *to) {
    return nm_link_converts(from->socket.type, to->socket.type) && from->socket.list == to->socket.list;
}

static int fed_input(const group_loop *loop, const nm_parameter *output) {
    return nm_parameter_find(loop->group->inputs, loop->group->input_count, output->name);
}

// What an output is after no iteration.
static int32_t untouched(const group_loop *loop, const nm_parameter *output) {
    const nm_lowering *l = loop->l;
    int input = fed_input(loop, output);
    if (input >= 0 && fits(&loop->group->inputs[input], output))
        return nm_build_conversion(l->builder, loop->starts[input], output->socket.type, l->node->place);
    return nm_build_constant(l->builder, nm_value_share(&output->initial));
}

static void feed_back(group_loop *loop, int index) {
    const nm_lowering *l = loop->l;
    const nm_parameter *output = &loop->group->outputs[index];
    int fed = fed_input(loop, output);
    const nm_parameter *input = fed < 0 ? NULL : &loop->group->inputs[fed];
    if (fed >= 0 && !fits(output, input)) {
        nm_refuse_node(
            l, NM_WRONG_TYPE, "The output '%s' of '%s' has the type %s%s, so it cannot feed the input, of type %s%s.",
            output->name, loop->group->name, nm_types[output->socket.type].name, output->socket.list ? "[]" : "",
            nm_types[input->socket.type].name, input->socket.list ? "[]" : "");
        return;
    }
    int32_t value = nm_resolve_output(l->c, loop->body, index);
    if (input)
        nm_region_feed_back(l->builder, loop->inside.region, loop->carriers[fed],
                            nm_build_conversion(l->builder, value, input->socket.type, l->node->place));
    // What has been converted for the next iteration is no longer the output.
    bool is_carried = input && input->socket.type == output->socket.type;
    loop->channels[index] = is_carried
                                ? loop->carriers[fed]
                                : nm_region_last(l->builder, loop->inside.region, untouched(loop, output), value);
}

static bool is_reassignment(const nm_node *node) {
    return node->type && node->type->role == NM_ROLE_REASSIGN && !node->muted;
}

static void refuse_reassignments(const group_loop *loop) {
    for (const nm_node *node = loop->group->nodes; node < loop->group->nodes + loop->group->node_count; node++) {
        if (!is_reassignment(node))
            continue;
        nm_fail(loop->l->c->ctx, NM_MISPLACED_NODE,
                "Reassign is for a ListLoop. In the Loop '%s', an output feeds the input of its name.",
                loop->l->node->place.node);
        nm_blame(loop->l->c->ctx, &node->place);
    }
}

void nm_lower_loop(nm_lowering *l) {
    group_loop loop;
    if (!begin(&loop, l))
        return;
    const nm_group *group = loop.group;
    if (l->node->muted || warn_of_repeated_name(l, group->inputs, group->input_count, "inputs") ||
        warn_of_repeated_name(l, group->outputs, group->output_count, "outputs")) {
        for (int i = 0; i < group->output_count; i++)
            l->outputs[i] = untouched(&loop, &group->outputs[i]);
        return;
    }
    refuse_reassignments(&loop);
    if (!open_body(&loop, nm_lower_input(l, IN_ITERATIONS)))
        return;
    for (int i = 0; i < group->input_count; i++) {
        bool is_fed = nm_parameter_find(group->outputs, group->output_count, group->inputs[i].name) >= 0;
        pass_in(&loop, i, is_fed ? carry(&loop, i) : loop.starts[i]);
    }
    for (int i = 0; i < group->output_count; i++)
        feed_back(&loop, i);
    nm_controls controls = nm_gather_controls(l->c, loop.body);
    finish(&loop, controls, nm_resolve_effects(l->c, loop.body, -1));
}

static int32_t count_of_list_loop(const group_loop *loop) {
    int32_t count = NM_NOTHING;
    for (int i = 0; i < loop->group->input_count; i++) {
        if (loop->group->inputs[i].iterator)
            count = nm_lower_length(loop->l, count, loop->starts[i]);
    }
    return count == NM_NOTHING ? nm_lower_input(loop->l, IN_ITERATIONS) : count;
}

// Of several reassignments of one parameter that hold, that of the last node counts.
static void reassign(group_loop *loop, const nm_node *node) {
    enum { IN_VALUE, IN_CONDITION };
    const nm_lowering *l = loop->l;
    int32_t value = nm_resolve_input(l->c, loop->body, node, IN_VALUE);
    int32_t condition = nm_resolve_input(l->c, loop->body, node, IN_CONDITION);
    if (nm_failed(l->c->ctx))
        return;
    int channel = loop->carriers[node->parameter];
    int32_t otherwise = l->builder->regions[loop->inside.region].channels[channel].value;
    nm_region_feed_back(l->builder, loop->inside.region, channel,
                        nm_build_select(l->builder, condition, otherwise, value, node->place));
}

static int generate(const group_loop *loop, const nm_parameter *output) {
    const nm_lowering *l = loop->l;
    const nm_place place = {loop->group->name};
    const nm_port condition_port = nm_port_for_condition(output);
    int32_t condition = nm_resolve(l->c, loop->body, &condition_port, place);
    int32_t value = nm_resolve_output(l->c, loop->body, (int)(output - loop->group->outputs));
    return nm_region_generate(
        l->builder, loop->inside.region,
        nm_build_guard(l->builder, condition, NM_AS_SINGLE, place, condition_port.label),
        nm_build_guard(l->builder, value, output->many ? NM_AS_LIST : NM_AS_SINGLE, place, output->name), output->many);
}

// The outputs are the returned iterators, the generators and the returned parameters.
static void list_outputs(group_loop *loop) {
    const nm_group *group = loop->group;
    int output = 0;
    for (int i = 0; i < group->input_count; i++) {
        if (group->inputs[i].returned && group->inputs[i].iterator)
            loop->l->outputs[output++] = loop->starts[i];
    }
    for (int i = 0; i < group->output_count; i++)
        loop->channels[output++] = loop->body ? generate(loop, &group->outputs[i]) : -1;
    for (int i = 0; i < group->input_count; i++) {
        if (!group->inputs[i].returned || group->inputs[i].iterator)
            continue;
        loop->l->outputs[output] = loop->starts[i];
        loop->channels[output++] = loop->carriers[i];
    }
}

static void pass_in_list_inputs(group_loop *loop) {
    const nm_group *group = loop->group;
    for (const nm_node *node = group->nodes; node < group->nodes + group->node_count; node++) {
        if (is_reassignment(node) && loop->carriers[node->parameter] < 0)
            pass_in(loop, node->parameter, carry(loop, node->parameter));
    }
    for (int i = 0; i < group->input_count; i++) {
        const nm_parameter *input = &group->inputs[i];
        if (input->iterator)
            pass_in(loop, i, nm_lower_member(loop->l, shape_of(input), loop->starts[i], loop->inside.index));
        else if (loop->carriers[i] < 0)
            pass_in(loop, i, loop->starts[i]);
    }
}

void nm_lower_list_loop(nm_lowering *l) {
    group_loop loop;
    if (!begin(&loop, l))
        return;
    if (l->node->muted) {
        list_outputs(&loop);
        return;
    }
    if (!open_body(&loop, count_of_list_loop(&loop)))
        return;
    pass_in_list_inputs(&loop);
    list_outputs(&loop);
    for (const nm_node *node = loop.group->nodes; node < loop.group->nodes + loop.group->node_count; node++) {
        if (is_reassignment(node))
            reassign(&loop, node);
    }
    nm_controls controls = nm_gather_controls(l->c, loop.body);
    int32_t effects = nm_resolve_effects(l->c, loop.body, -1);
    // The body of a breaking iteration has run, and so warns.
    if (controls.entry != NM_NOTHING)
        controls.entry = nm_build_after(l->builder, controls.entry, effects, l->node->place);
    finish(&loop, controls, effects);
}

void nm_lower_repeat(nm_lowering *l) {
    enum { OUT_ITERATION, OUT_FIRST_ITEM };
    int item_count = l->node->output_count;
    for (int i = 0; i < item_count; i++)
        l->outputs[i] = nm_lower_zone_input(l, IN_FIRST_PARAMETER + i);
    const nm_enclosure inside = nm_open_loop(l, NM_STEP_SERIAL, nm_lower_zone_input(l, IN_ITERATIONS));
    nm_term *given = nm_enter_zone(l, &inside);
    if (!given)
        return;
    given[OUT_ITERATION] = nm_term_of(inside.index);
    for (int i = 0; i < item_count; i++) {
        int32_t held = NM_NOTHING;
        nm_region_carry(l->builder, inside.region, (nm_shape){l->node->outputs[i].type, NM_AS_ANY}, l->outputs[i],
                        &held);
        given[OUT_FIRST_ITEM + i] = nm_term_of(held);
    }
    for (int i = 0; i < item_count; i++)
        nm_region_feed_back(l->builder, inside.region, i, nm_lower_input(l, i));
    int32_t effects = nm_leave_zone(l);
    l->builder->regions[inside.region].effects = effects;
    int32_t first = nm_close_loop(l, &inside);
    for (int i = 0; i < item_count; i++)
        l->outputs[i] = first + i;
}

void nm_lower_iteration(nm_lowering *l) {
    enum { OUT_INDEX, OUT_COUNT };
    const nm_enclosure *loop = l->around;
    if (loop->index == NM_NOTHING) {
        nm_refuse_node(l, NM_MISPLACED_NODE,
                       "Iteration is outside any loop. A function sees none, wherever it is called.");
        return;
    }
    l->outputs[OUT_INDEX] = loop->index;
    l->outputs[OUT_COUNT] = loop->count;
}
