#include "core/graph/dependence.h"

#include "core/graph/plan.h"

static bool has_output(const nm_step *step, nm_type type) {
    for (int i = 0; i < step->output_count; i++) {
        if (step->output_types[i] == type)
            return true;
    }
    return false;
}

static bool has_operand(const nm_body *body, const nm_step *step, nm_type type) {
    for (int i = 0; i < step->operand_count; i++) {
        int32_t operand = body->operands[step->first_operand + i];
        if ((operand < 0 ? body->constants[~operand].type : body->slot_types[operand]) == type)
            return true;
    }
    return false;
}

bool nm_step_makes_geometry(const nm_step *step) {
    return !step->run || has_output(step, NM_GEOMETRY) || has_output(step, NM_OPAQUE);
}

typedef bool step_test(const nm_body *body, const nm_step *step);

// For the step and those within it. Regions nest less than 64 deep.
static bool holds_within(const nm_body *body, const nm_step *step, step_test *test) {
    for (int i = 0; step->body && i < step->body->step_count; i++) {
        if (holds_within(step->body, &step->body->steps[i], test))
            return true;
    }
    return test(body, step);
}

static bool reads_time(const nm_body *body, const nm_step *step) {
    (void)body;
    return step->reads_time || step->kind == NM_STEP_FRAMES || step->kind == NM_STEP_CALL;
}

static bool may_unpack_geometry(const nm_body *body, const nm_step *step) {
    return step->kind == NM_STEP_CALL || (has_output(step, NM_BUNDLE) && has_operand(body, step, NM_GEOMETRY));
}

static void find_causes(nm_dependence *slots, const nm_body *body, const nm_group *group) {
    for (int i = 0; i < body->input_count; i++) {
        bool is_frame = group->inputs[i].socket.implicit == NM_IMPLICIT_SCENE_FRAME;
        slots[i].causes = nm_cause_of_input(i) | (is_frame ? NM_CAUSE_TIME : 0);
    }
    for (const nm_step *step = body->steps; step < body->steps + body->step_count; step++) {
        nm_dependence found = {holds_within(body, step, reads_time) ? NM_CAUSE_TIME : 0,
                               .follows_geometry = nm_step_makes_geometry(step)};
        for (int i = 0; i < step->operand_count; i++) {
            int32_t operand = body->operands[step->first_operand + i];
            found.causes |= operand < 0 ? 0 : slots[operand].causes;
            found.follows_geometry |= operand >= 0 && slots[operand].follows_geometry;
        }
        for (int i = 0; i < step->output_count; i++)
            slots[step->first_slot + i] = found;
    }
}

// Whether an output other than a geometry may hold the step's operands, as a field, a bundle or a closure does.
static bool may_hold_operands(const nm_step *step, int output) {
    if (step->output_types[output] == NM_GEOMETRY)
        return false;
    if (step->kind != NM_STEP_NODE || step->choose)
        return true;
    const nm_socket *socket = step->node->outputs[output].declared;
    return socket->dynamic || !(socket->single || has_output(step, NM_GEOMETRY));
}

// `may_be_unpacked`: a later step may take a field out of a geometry's bundle.
static int32_t find_last_evaluator(const nm_dependence *slots, const nm_body *body, int index, bool may_be_unpacked) {
    const nm_step *step = &body->steps[index];
    if (may_be_unpacked && has_output(step, NM_GEOMETRY) && (!step->run || has_operand(body, step, NM_BUNDLE)))
        return body->step_count;
    int32_t last = index;
    for (int i = 0; i < step->output_count; i++) {
        if (may_hold_operands(step, i))
            last = NM_MAX(last, slots[step->first_slot + i].last_evaluator);
    }
    return last;
}

static void keep_at_least(nm_dependence *slot, nm_keeping keeping) {
    slot->keeping = NM_MAX(slot->keeping, keeping);
}

// Its outputs are never kept, so its operands must be for it to run again.
static bool only_wraps(const nm_step *step) {
    for (int i = 0; i < step->output_count; i++) {
        if (may_hold_operands(step, i))
            return !has_output(step, NM_GEOMETRY);
    }
    return false;
}

static void keep_forks(nm_dependence *slots, const nm_body *body, const nm_step *step) {
    int reads = 0;
    for (int slot = step->first_slot; slot < step->first_slot + step->output_count; slot++)
        reads += nm_type_is_counted(body->slot_types[slot]) ? body->slot_readers[slot] : 0;
    for (int slot = step->first_slot; slot < step->first_slot + step->output_count; slot++) {
        if (reads > 1 || body->slot_readers[slot] > 1)
            slots[slot].keeping = NM_KEEP_ALWAYS;
    }
}

static void follow_readers(nm_dependence *slots, const nm_body *body) {
    for (int i = 0; i < body->channel_count; i++) {
        if (body->channels[i].value >= 0)
            keep_at_least(&slots[body->channels[i].value], NM_KEEP_IF_DEAR);
    }
    bool may_be_unpacked = false;
    for (int index = body->step_count - 1; index >= 0; index--) {
        const nm_step *step = &body->steps[index];
        int32_t last = find_last_evaluator(slots, body, index, may_be_unpacked);
        bool wraps = only_wraps(step);
        keep_forks(slots, body, step);
        for (int i = 0; i < step->operand_count; i++) {
            int32_t operand = body->operands[step->first_operand + i];
            if (operand < 0)
                continue;
            nm_dependence *read = &slots[operand];
            read->last_evaluator = NM_MAX(read->last_evaluator, last);
            if (wraps)
                keep_at_least(read, NM_KEEP_ALWAYS);
            else if (read->causes != slots[step->first_slot].causes)
                keep_at_least(read, NM_KEEP_IF_DEAR);
        }
        may_be_unpacked = may_be_unpacked || holds_within(body, step, may_unpack_geometry);
    }
}

const nm_dependence *nm_find_dependences(nm_ctx *ctx, const nm_body *body, const nm_group *group) {
    nm_dependence *slots = NM_NEW_ZEROED(ctx, nm_dependence, body->slot_count);
    NM_TRY(slots);
    find_causes(slots, body, group);
    follow_readers(slots, body);
    return slots;
}
