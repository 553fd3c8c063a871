#include "core/graph/builder.h"

#include "core/graph/placement.h"

static void release_body(const nm_body *body) {
    const void *blocks[] = {body->steps,        body->operands, body->slot_types, body->slot_steps,
                            body->slot_readers, body->captures, body->channels};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

static void destroy(void *block) {
    nm_plan *plan = block;
    for (int i = 0; i < plan->constant_count; i++)
        nm_value_release(&plan->constants[i]);
    for (int i = 0; i < plan->body_count; i++)
        release_body(&plan->bodies[i]);
    const void *blocks[] = {plan->menus,        plan->bodies,      plan->constants,
                            plan->bound_groups, plan->dependences, plan->is_function ? NULL : plan->graph};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

bool nm_builder_begin(nm_builder *builder, nm_ctx *ctx, const nm_group *group, bool is_function) {
    nm_plan *plan = nm_alloc_object(ctx, sizeof *plan, destroy);
    *builder = (nm_builder){.ctx = ctx, .plan = plan};
    NM_TRY(plan);
    *plan = (nm_plan){is_function ? group->graph : nm_retain(group->graph), group, is_function};
    NM_TRY((plan->menus = NM_NEW_ZEROED(ctx, nm_options, group->input_count)) && NM_RESERVE(ctx, builder->regions, 1));
    builder->regions[builder->region_count++] =
        (nm_region){NM_STEP_CLOSURE, .parent = -1, .entry = NM_NOTHING, .stop = NM_NOTHING, .effects = NM_NOTHING};
    nm_build_constant(builder, (nm_value){0});
    return !nm_failed(ctx);
}

void nm_builder_release(nm_builder *builder) {
    for (int i = 0; i < builder->region_count; i++) {
        nm_release(builder->regions[i].inputs);
        nm_release(builder->regions[i].channels);
    }
    const void *blocks[] = {builder->plan, builder->steps, builder->operands, builder->slots, builder->regions};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
    nm_map_release(&builder->adapters);
}

nm_shape nm_operand_shape(const nm_builder *builder, int32_t operand) {
    if (nm_failed(builder->ctx))
        return (nm_shape){NM_NONE, NM_AS_SINGLE};
    if (operand >= 0)
        return builder->slots[operand].shape;
    const nm_value *constant = &builder->plan->constants[~operand];
    return (nm_shape){constant->type, nm_form_of(constant)};
}

int32_t nm_build_constant(nm_builder *builder, nm_value value) {
    nm_plan *plan = builder->plan;
    if (nm_failed(builder->ctx) || !NM_RESERVE(builder->ctx, plan->constants, plan->constant_count + 1)) {
        nm_value_release(&value);
        return NM_NOTHING;
    }
    plan->constants[plan->constant_count] = value;
    return ~plan->constant_count++;
}

// A call on constants, in one block. Operands that are not constant read as nothing.
static nm_call *constant_call(const nm_builder *builder, const nm_step *step, const int32_t *operands) {
    size_t inputs = (size_t)step->operand_count;
    size_t outputs = (size_t)step->output_count;
    nm_call *call = nm_alloc_zeroed(builder->ctx, 1,
                                    sizeof *call + outputs * (sizeof(nm_value) + sizeof(int32_t)) +
                                        inputs * (sizeof(nm_value *) + sizeof(bool)));
    NM_TRY(call);
    nm_value *values = (nm_value *)(call + 1);
    nm_value **pointers = (nm_value **)(values + outputs);
    int32_t *readers = (int32_t *)(pointers + inputs);
    for (size_t i = 0; i < inputs; i++)
        pointers[i] = &builder->plan->constants[~(operands[i] < 0 ? operands[i] : NM_NOTHING)];
    for (size_t i = 0; i < outputs; i++)
        readers[i] = 1;
    *call = (nm_call){.ctx = builder->ctx,
                      .inputs = pointers,
                      .last_use = (const bool *)(readers + outputs),
                      .outputs = values,
                      .readers = readers};
    return call;
}

static bool fold(nm_builder *builder, int32_t *outputs, const nm_shape *shapes, nm_step step, const int32_t *operands) {
    NM_AUTO nm_call *call = constant_call(builder, &step, operands);
    NM_AUTO nm_type *types = NM_NEW(builder->ctx, nm_type, step.output_count);
    NM_TRY(call && types);
    for (int i = 0; i < step.output_count; i++)
        types[i] = shapes[i].type;
    step.output_types = types;
    if (!step.run(&step, call))
        nm_blame(builder->ctx, &step.place);
    for (int i = 0; i < step.output_count; i++)
        outputs[i] = nm_build_constant(builder, call->outputs[i]);
    return !nm_failed(builder->ctx);
}

static bool are_constant(const int32_t *operands, int count) {
    for (int i = 0; i < count; i++) {
        if (operands[i] >= 0)
            return false;
    }
    return true;
}

bool nm_build_steps(nm_builder *builder, int32_t *outputs, const nm_shape *shapes, int here, nm_step step,
                    const int32_t *operands) {
    for (int i = 0; i < step.output_count; i++)
        outputs[i] = NM_NOTHING;
    NM_TRY(!nm_failed(builder->ctx));
    if (step.foldable && are_constant(operands, step.operand_count))
        return fold(builder, outputs, shapes, step, operands);
    nm_placement placement = nm_placement_for(builder, here, &step);
    for (int i = 0; i < step.operand_count; i++)
        nm_placement_read(builder, &placement, operands[i]);
    NM_TRY(nm_place_step(builder, placement, step, operands));
    for (int i = 0; i < step.output_count; i++)
        outputs[i] = nm_place_slot(builder, placement.region, builder->step_count - 1, shapes[i]);
    return !nm_failed(builder->ctx);
}

int32_t nm_build_step(nm_builder *builder, nm_shape shape, int here, nm_step step, const int32_t *operands) {
    int32_t output = NM_NOTHING;
    step.output_count = 1;
    nm_build_steps(builder, &output, &shape, here, step, operands);
    return output;
}

int32_t nm_build_conversion(nm_builder *builder, int32_t operand, nm_type type, nm_place place) {
    nm_shape shape = nm_operand_shape(builder, operand);
    if (shape.type == type)
        return operand;
    uint64_t key = (uint64_t)(uint32_t)operand << 8 | type;
    int32_t converted = nm_map_get(&builder->adapters, key);
    if (converted >= 0)
        return converted;
    converted =
        nm_build_step(builder, (nm_shape){type, shape.forms}, 0, nm_step_convert(place, shape.type, type), &operand);
    return converted < 0 || nm_map_put(builder->ctx, &builder->adapters, key, converted) ? converted : NM_NOTHING;
}

int32_t nm_build_guard(nm_builder *builder, int32_t operand, nm_forms forms, nm_place place, const char *socket) {
    nm_shape shape = nm_operand_shape(builder, operand);
    if (nm_failed(builder->ctx) || !(shape.forms & ~forms))
        return operand;
    if (forms != NM_AS_LIST || shape.forms & NM_AS_LIST)
        return nm_build_step(builder, (nm_shape){shape.type, forms}, 0, nm_step_guard(place, socket, forms), &operand);
    nm_fail_not_a_list(builder->ctx, socket);
    nm_blame(builder->ctx, &place);
    return NM_NOTHING;
}

int32_t nm_build_after(nm_builder *builder, int32_t operand, int32_t effect, nm_place place) {
    if (operand == NM_NOTHING || effect == NM_NOTHING)
        return operand == NM_NOTHING ? effect : operand;
    return nm_build_step(builder, nm_operand_shape(builder, operand), 0, nm_step_after(place),
                         NM_OPERANDS(operand, effect));
}

int32_t nm_build_select(nm_builder *builder, int32_t condition, int32_t if_false, int32_t if_true, nm_place place) {
    if (condition < 0)
        return builder->plan->constants[~condition].as.i ? if_true : if_false;
    nm_shape shape = nm_operand_shape(builder, if_false);
    shape.forms |= nm_operand_shape(builder, if_true).forms;
    return nm_build_step(builder, shape, 0, nm_step_select(place), NM_OPERANDS(condition, if_false, if_true));
}

// Kernels and switches make fields and lists only of those that they are given. Any other node may make a field.
static nm_forms output_forms(const nm_step *step, const nm_port *port, nm_forms given) {
    if (port->list)
        return NM_AS_LIST;
    if (step->kind == NM_STEP_KERNEL || step->choose)
        return given | NM_AS_SINGLE;
    if (port->declared->dynamic)
        return NM_AS_ANY;
    return port->declared->single ? NM_AS_SINGLE : NM_AS_SINGLE | NM_AS_FIELD;
}

bool nm_build_node(nm_builder *builder, int32_t *outputs, int here, const nm_node *node, const int32_t *operands) {
    nm_plan *plan = builder->plan;
    NM_AUTO nm_shape *shapes = NM_NEW(builder->ctx, nm_shape, node->output_count);
    NM_TRY(shapes);
    if (node->type->role == NM_ROLE_BIND_FUNCTION && node->group) {
        NM_TRY(nm_reserve(builder->ctx, &plan->bound_groups, plan->bound_group_count + 1, sizeof(nm_group *)));
        plan->bound_groups[plan->bound_group_count++] = node->group;
    }
    nm_step step = nm_step_for_node(node);
    nm_forms given = NM_AS_SINGLE;
    for (int i = 0; i < node->input_count; i++)
        given |= nm_operand_shape(builder, operands[i]).forms;
    for (int i = 0; i < node->output_count; i++)
        shapes[i] = (nm_shape){node->outputs[i].type, output_forms(&step, &node->outputs[i], given)};
    return nm_build_steps(builder, outputs, shapes, here, step, operands);
}

bool nm_build_choice(nm_builder *builder, int *choice, const nm_node *node, const int32_t *operands) {
    nm_step step = nm_step_for_node(node);
    *choice = NM_CHOOSE_ALL;
    if (!are_constant(operands, step.eager_count))
        return true;
    NM_AUTO nm_call *call = constant_call(builder, &step, operands);
    NM_TRY(call);
    *choice = step.choose(&step, call);
    return true;
}
