// Closure zones, and the nodes that call functions.
#include "core/graph/contract.h"
#include "core/graph/lower/lower.h"

// As much as a node that makes geometry.
enum { CALL_WEIGHT = 100 };

static bool run_contract(const nm_step *step, nm_call *call) {
    return nm_check_argument(call->ctx, &(nm_parameter){.contract = step->group}, nm_in(call, 0)) &&
           nm_out(call, 0, nm_take_input(call, 0));
}

// A contract is checked now if the function is known, and else when it arrives.
static int32_t hold_to_contract(nm_builder *builder, int32_t operand, const nm_parameter *input, nm_place place) {
    int maker = operand < 0 ? -1 : builder->slots[operand].step;
    const nm_node *node = maker < 0 ? NULL : builder->steps[maker].step.node;
    if (node && node->type && node->group &&
        (node->type->role == NM_ROLE_BIND_FUNCTION || node->type->role == NM_ROLE_CLOSURE)) {
        if (!nm_check_contract(builder->ctx, input->contract, &(nm_closure){node->group, .bound_at = node->place}))
            nm_blame(builder->ctx, &place);
        return operand;
    }
    nm_step step = {
        .run = run_contract, .operand_count = 1, .place = place, .group = input->contract, .foldable = true};
    return nm_build_step(builder, nm_operand_shape(builder, operand), 0, step, &operand);
}

int32_t nm_lower_argument(nm_builder *builder, int32_t operand, const nm_parameter *input, nm_place place) {
    if (input->socket.list || !input->socket.field)
        operand = nm_build_guard(builder, operand, input->socket.list ? NM_AS_LIST : NM_AS_SINGLE, place, input->name);
    return input->contract ? hold_to_contract(builder, operand, input, place) : operand;
}

static bool run_closure(const nm_step *step, nm_call *call) {
    nm_closure *closure = nm_closure_new(call->ctx, step->node->group, step->operand_count);
    NM_TRY(closure);
    closure->zone = step->body;
    closure->bound_at = step->place;
    for (int i = 0; i < step->operand_count; i++)
        closure->values[closure->group->input_count + i] = nm_take_input(call, i);
    return nm_out(call, 0, NM_VALUE(NM_CLOSURE, block, closure));
}

void nm_lower_closure(nm_lowering *l) {
    const nm_group *sockets = l->node->group;
    int region = nm_region_open(l->builder, NM_STEP_CLOSURE, l->around->region);
    const nm_enclosure inside = {l->around, region, NM_NOTHING, NM_NOTHING, NM_NOTHING};
    int32_t *results = nm_compiler_alloc(l->c, sockets->output_count, sizeof *results);
    nm_term *given = nm_enter_zone(l, &inside);
    if (!given || !results)
        return;
    for (int i = 0; i < sockets->input_count; i++)
        given[i] =
            nm_term_of(nm_region_input(l->builder, region, (nm_shape){sockets->inputs[i].socket.type, NM_AS_ANY}));
    for (int i = 0; i < sockets->output_count; i++)
        results[i] = nm_lower_input(l, i);
    int32_t effects = nm_leave_zone(l);
    for (int i = 0; i < sockets->output_count; i++)
        nm_region_last(l->builder, region, NM_NOTHING, nm_build_after(l->builder, results[i], effects, l->node->place));
    const nm_step step = {.run = run_closure, .place = l->node->place, .node = l->node};
    l->outputs[0] = nm_region_close(l->builder, region, step, NM_NOTHING);
}

// The operands are the function, then the inputs of `sockets`. What a function does is unknown, so a call is never
// lifted.
static void call_function(const nm_lowering *l, int32_t *outputs, int here, const nm_group *sockets,
                          nm_matching matching, const int32_t *operands) {
    nm_shape *shapes = nm_compiler_alloc(l->c, sockets->output_count, sizeof *shapes);
    if (!shapes)
        return;
    for (int i = 0; i < sockets->output_count; i++)
        shapes[i] = (nm_shape){sockets->outputs[i].socket.type, NM_AS_ANY};
    const nm_step step = {NM_STEP_CALL,
                          .operand_count = 1 + sockets->input_count,
                          .output_count = sockets->output_count,
                          .weight = CALL_WEIGHT,
                          .place = l->node->place,
                          .group = sockets,
                          .option = (int)matching,
                          .pinned = true,
                          .reads_time = true};
    nm_build_steps(l->builder, outputs, shapes, here, step, operands);
}

void nm_lower_call(nm_lowering *l) {
    const nm_node *node = l->node;
    bool strict = node->type->role == NM_ROLE_EVALUATE_FUNCTION;
    int32_t *operands = nm_compiler_alloc(l->c, node->input_count, sizeof *operands);
    if (!operands)
        return;
    for (int i = 0; i < node->input_count; i++) {
        bool left_to_function = strict && i > 0 && node->inputs[i].origin.kind == NM_FROM_DEFAULT;
        operands[i] = left_to_function ? NM_NOTHING : nm_lower_input(l, i);
    }
    call_function(l, l->outputs, l->around->region, node->group, strict ? NM_MATCH_STRICTLY : NM_MATCH_LENIENTLY,
                  operands);
    for (int i = 0; i < node->output_count; i++) {
        if (node->outputs[i].list)
            l->outputs[i] = nm_build_guard(l->builder, l->outputs[i], NM_AS_LIST, node->place, node->outputs[i].label);
    }
}

void nm_lower_apply_stack(nm_lowering *l) {
    enum { IN_GEOMETRY, IN_FUNCTIONS };
    nm_builder *builder = l->builder;
    const nm_group *modifier = &nm_builtin_contracts[NM_MODIFIER];
    int32_t geometry = nm_lower_input(l, IN_GEOMETRY);
    int32_t functions = hold_to_contract(builder, nm_lower_input(l, IN_FUNCTIONS),
                                         &(nm_parameter){.contract = modifier}, l->node->place);
    const nm_enclosure loop = nm_open_loop(l, NM_STEP_SERIAL, nm_lower_length(l, NM_NOTHING, functions));
    int channel = nm_region_carry(builder, loop.region, nm_single(NM_GEOMETRY), geometry, &geometry);
    int32_t function = nm_lower_member(l, (nm_shape){NM_CLOSURE, NM_AS_ANY}, functions, loop.index);
    function = nm_build_guard(builder, function, NM_AS_SINGLE, l->node->place, "Functions");
    call_function(l, &geometry, loop.region, modifier, NM_MATCH_STRICTLY, NM_OPERANDS(function, geometry));
    nm_region_feed_back(builder, loop.region, channel,
                        nm_build_guard(builder, geometry, NM_AS_SINGLE, l->node->place, "Geometry"));
    l->outputs[0] = nm_close_loop(l, &loop);
}

static bool run_call_count(const nm_step *step, nm_call *call) {
    int count = nm_in_int(call, 0);
    if (count < 0)
        nm_warn_at(call->ctx, &step->place, "Count must not be negative.");
    return nm_out(call, 0, NM_VALUE(NM_INT, i, nm_in_block(call, 1) ? count : 0));
}

void nm_lower_closure_to_list(nm_lowering *l) {
    enum { IN_COUNT, IN_CLOSURE };
    int32_t function = nm_lower_input(l, IN_CLOSURE);
    int32_t count = NM_LOWER_STEP(l, nm_single(NM_INT), run_call_count, nm_lower_input(l, IN_COUNT), function);
    const nm_enclosure map = nm_open_loop(l, NM_STEP_MAP, count);
    call_function(l, l->outputs, map.region, l->node->group, NM_MATCH_SILENTLY, NM_OPERANDS(function, map.index));
    for (int i = 0; i < l->node->output_count; i++)
        nm_region_generate(l->builder, map.region, NM_NOTHING, l->outputs[i], false);
    int32_t first = nm_close_loop(l, &map);
    for (int i = 0; i < l->node->output_count; i++)
        l->outputs[i] = first + i;
}
