#include "core/graph/builder.h"

// Progress is shared out by a guess: making geometry takes far longer than anything else.
enum { GEOMETRY_WEIGHT = 100 };

static void destroy(void *block) {
    nm_plan *plan = block;
    for (int i = 0; i < plan->constant_count; i++)
        nm_value_release(&plan->constants[i]);
    const void *blocks[] = {plan->menus,      plan->steps,        plan->operands, plan->constants, plan->slot_types,
                            plan->slot_steps, plan->slot_readers, plan->results,  plan->graph};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

static bool add_slot(nm_builder *builder, nm_type type, int step, bool may_be_field) {
    nm_plan *plan = builder->plan;
    int count = plan->slot_count + 1;
    NM_TRY(NM_RESERVE(builder->ctx, plan->slot_types, count) && NM_RESERVE(builder->ctx, plan->slot_steps, count) &&
           NM_RESERVE(builder->ctx, builder->slot_may_be_field, count));
    plan->slot_types[plan->slot_count] = type;
    plan->slot_steps[plan->slot_count] = step;
    builder->slot_may_be_field[plan->slot_count++] = may_be_field && nm_types[type].lanes > 0;
    return true;
}

bool nm_builder_begin(nm_builder *builder, nm_ctx *ctx, const nm_graph *graph) {
    nm_plan *plan = nm_alloc_object(ctx, sizeof *plan, destroy);
    *builder = (nm_builder){.ctx = ctx, .plan = plan};
    NM_TRY(plan);
    const nm_group *main = graph->main;
    plan->graph = nm_retain(graph);
    plan->menus = NM_NEW_ZEROED(ctx, nm_options, main->input_count);
    plan->results = NM_NEW_ZEROED(ctx, int32_t, main->output_count);
    NM_TRY(plan->menus && plan->results);
    for (int i = 0; i < main->input_count; i++)
        NM_TRY(add_slot(builder, main->inputs[i].socket.type, -1, main->inputs[i].socket.implicit != NM_IMPLICIT_NONE));
    return nm_build_constant(builder, &builder->nothing, (nm_value){0});
}

// Backwards, so that a step that nobody reads is no reader itself.
bool nm_builder_finish(nm_builder *builder) {
    nm_plan *plan = builder->plan;
    int32_t *readers = plan->slot_readers = NM_NEW_ZEROED(builder->ctx, int32_t, plan->slot_count);
    NM_TRY(readers);
    for (int i = 0; i < plan->graph->main->output_count; i++) {
        if (plan->results[i] >= 0)
            readers[plan->results[i]]++;
    }
    for (int at = plan->step_count - 1; at >= 0; at--) {
        const nm_step *step = &plan->steps[at];
        bool read = false;
        for (int i = 0; i < step->output_count; i++)
            read |= readers[step->first_slot + i] > 0;
        for (int i = 0; read && i < step->operand_count; i++) {
            if (plan->operands[step->first_operand + i] >= 0)
                readers[plan->operands[step->first_operand + i]]++;
        }
        plan->weight += read ? step->weight : 0;
        plan->widest_step = NM_MAX(plan->widest_step, step->operand_count);
    }
    return true;
}

void nm_builder_release(nm_builder *builder) {
    nm_release(builder->plan);
    nm_release(builder->slot_may_be_field);
    nm_map_release(&builder->adapters);
}

nm_type nm_operand_type(const nm_builder *builder, int32_t operand) {
    return operand < 0 ? builder->plan->constants[~operand].type : builder->plan->slot_types[operand];
}

static bool may_be_field(const nm_builder *builder, int32_t operand) {
    return operand < 0 ? builder->plan->constants[~operand].field != NULL : builder->slot_may_be_field[operand];
}

bool nm_build_constant(nm_builder *builder, int32_t *out, nm_value value) {
    nm_plan *plan = builder->plan;
    if (!NM_RESERVE(builder->ctx, plan->constants, plan->constant_count + 1)) {
        nm_value_release(&value);
        return false;
    }
    *out = ~plan->constant_count;
    plan->constants[plan->constant_count++] = value;
    return true;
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
        pointers[i] = &builder->plan->constants[~(operands[i] < 0 ? operands[i] : builder->nothing)];
    for (size_t i = 0; i < outputs; i++)
        readers[i] = 1;
    *call = (nm_call){.ctx = builder->ctx,
                      .inputs = pointers,
                      .last_use = (const bool *)(readers + outputs),
                      .outputs = values,
                      .readers = readers};
    return call;
}

static bool fold(nm_builder *builder, int32_t *out, const nm_type *types, const nm_step *step,
                 const int32_t *operands) {
    NM_AUTO nm_call *call = constant_call(builder, step, operands);
    NM_TRY(call);
    bool succeeded = nm_step_run(step, call, types);
    for (int i = 0; i < step->output_count; i++)
        succeeded &= nm_build_constant(builder, &out[i], call->outputs[i]);
    return succeeded;
}

static bool can_fold(const nm_step *step, const int32_t *operands) {
    bool foldable = step->kind == NM_STEP_KERNEL || step->kind == NM_STEP_CONVERT ||
                    (step->kind == NM_STEP_RUN && step->node->type->foldable);
    for (int i = 0; foldable && i < step->operand_count; i++)
        foldable = operands[i] < 0;
    return foldable;
}

static bool append(nm_builder *builder, int32_t *out, const nm_type *types, nm_step step, const int32_t *operands) {
    if (can_fold(&step, operands))
        return fold(builder, out, types, &step, operands);
    nm_plan *plan = builder->plan;
    NM_TRY(NM_RESERVE(builder->ctx, plan->operands, builder->operand_count + step.operand_count) &&
           NM_RESERVE(builder->ctx, plan->steps, plan->step_count + 1));
    step.first_operand = builder->operand_count;
    step.first_slot = plan->slot_count;
    bool fields_in = false;
    for (int i = 0; i < step.operand_count; i++) {
        plan->operands[builder->operand_count++] = operands[i];
        fields_in |= may_be_field(builder, operands[i]);
    }
    // Any node that runs may make a field, except a switch, which only passes one on.
    bool fields_out =
        step.kind == NM_STEP_RUN ? fields_in || !nm_step_chooses(&step) : fields_in && step.kind != NM_STEP_SINGLE;
    step.weight = 1;
    for (int i = 0; i < step.output_count; i++) {
        out[i] = plan->slot_count;
        NM_TRY(add_slot(builder, types[i], plan->step_count, fields_out));
        if (types[i] == NM_GEOMETRY && step.kind == NM_STEP_RUN && !nm_step_chooses(&step))
            step.weight = GEOMETRY_WEIGHT;
    }
    plan->steps[plan->step_count++] = step;
    return true;
}

bool nm_build_step(nm_builder *builder, int32_t *out, nm_type type, nm_step step, const int32_t *operands) {
    step.output_count = 1;
    return append(builder, out, &type, step, operands);
}

bool nm_build_conversion(nm_builder *builder, int32_t *operand, nm_type type, nm_place place) {
    int32_t source = *operand;
    if (nm_operand_type(builder, source) == type)
        return true;
    uint64_t key = (uint64_t)(uint32_t)source << 8 | type;
    *operand = nm_map_get(&builder->adapters, key);
    if (*operand >= 0)
        return true;
    nm_step step = {NM_STEP_CONVERT, .place = place, .operand_count = 1};
    NM_TRY(nm_build_step(builder, operand, type, step, &source));
    return *operand < 0 || nm_map_put(builder->ctx, &builder->adapters, key, *operand);
}

bool nm_build_single(nm_builder *builder, int32_t *operand, nm_place place, const char *socket) {
    int32_t source = *operand;
    nm_step step = {NM_STEP_SINGLE, .place = place, .socket = socket, .operand_count = 1};
    return !may_be_field(builder, source) ||
           nm_build_step(builder, operand, nm_operand_type(builder, source), step, &source);
}

static nm_kernel *kernel_of(const nm_node *node) {
    return node->type->pick_kernel ? node->type->pick_kernel(node->settings) : node->type->kernel;
}

bool nm_node_has_kernel(const nm_node *node) {
    return node->type->regroups || kernel_of(node);
}

static nm_step step_for(const nm_node *node) {
    return (nm_step){.kind = nm_node_has_kernel(node) ? NM_STEP_KERNEL : NM_STEP_RUN,
                     .node = node,
                     .place = node->place,
                     .kernel = kernel_of(node),
                     .operand_count = node->input_count,
                     .output_count = node->output_count};
}

bool nm_build_node(nm_builder *builder, int32_t *outputs, const nm_node *node, const int32_t *operands) {
    NM_AUTO nm_type *types = NM_NEW(builder->ctx, nm_type, node->output_count);
    NM_TRY(types);
    for (int i = 0; i < node->output_count; i++)
        types[i] = node->outputs[i].type;
    return append(builder, outputs, types, step_for(node), operands);
}

bool nm_build_choice(nm_builder *builder, int *choice, const nm_node *node, const int32_t *operands) {
    nm_step step = step_for(node);
    *choice = NM_CHOOSE_ALL;
    for (int i = 0; i < step.operand_count; i++) {
        if (operands[i] >= 0 && !nm_step_is_lazy_in(&step, i))
            return true;
    }
    NM_AUTO nm_call *call = constant_call(builder, &step, operands);
    NM_TRY(call);
    *choice = nm_step_choose(&step, call);
    return true;
}
