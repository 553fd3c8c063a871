#include "core/graph/layout.h"

// A loop's share of progress is a guess, since its count is not known yet.
enum { GUESSED_ITERATIONS = 100, MOST_WEIGHT = 10000000 };

// What a body needs while it is being filled.
typedef struct filling {
    int operand_count;
    int32_t *captured; // the draft's operand for each capture
} filling;

typedef struct layout {
    nm_ctx *ctx;
    nm_builder *builder;
    nm_body *bodies;
    filling *fillings;
    int32_t *local_slots; // for each of the draft's
    nm_map capture_slots; // by region and the draft's slot
} layout;

static void layout_release(layout *l) {
    for (int i = 0; l->fillings && i < l->builder->region_count; i++)
        nm_release(l->fillings[i].captured);
    nm_release(l->fillings);
    nm_release(l->local_slots);
    nm_map_release(&l->capture_slots);
}

static bool add_slot(nm_ctx *ctx, nm_body *body, nm_type type, int step) {
    int count = body->slot_count + 1;
    NM_TRY(NM_RESERVE(ctx, body->slot_types, count) && NM_RESERVE(ctx, body->slot_steps, count) &&
           NM_RESERVE(ctx, body->slot_readers, count));
    body->slot_types[body->slot_count] = type;
    body->slot_steps[body->slot_count] = step;
    body->slot_readers[body->slot_count++] = 0;
    return true;
}

static bool add_step(nm_ctx *ctx, nm_body *body, nm_step step) {
    NM_TRY(NM_RESERVE(ctx, body->steps, body->step_count + 1));
    step.first_slot = body->slot_count;
    step.site = body->site_count;
    body->site_count += step.kind == NM_STEP_SERIAL || step.kind == NM_STEP_CALL;
    body->weight += step.weight;
    body->widest_step = NM_MAX(body->widest_step, step.operand_count);
    body->steps[body->step_count++] = step;
    return true;
}

static bool add_capture(layout *l, int region, int32_t operand) {
    nm_body *body = &l->bodies[region];
    filling *state = &l->fillings[region];
    int capture = body->capture_count++;
    NM_TRY(NM_RESERVE(l->ctx, body->captures, capture + 1) && NM_RESERVE(l->ctx, state->captured, capture + 1));
    body->captures[capture] = body->step_count;
    state->captured[capture] = operand;
    NM_TRY(add_step(l->ctx, body, (nm_step){NM_STEP_CAPTURE, .output_count = 1, .option = capture}) &&
           add_slot(l->ctx, body, l->builder->slots[operand].shape.type, body->captures[capture]));
    body->slot_readers[body->slot_count - 1]++; // one that never reads, so that the value lasts through all iterations
    return true;
}

// Turns one of the draft's operands into the region's own, with one more reader.
static bool read_in(layout *l, int region, int32_t *operand) {
    if (*operand < 0)
        return true;
    nm_body *body = &l->bodies[region];
    uint64_t key = (uint64_t)region << 32 | (uint32_t)*operand;
    bool is_own = l->builder->slots[*operand].region == region;
    int32_t slot = is_own ? l->local_slots[*operand] : nm_map_get(&l->capture_slots, key);
    if (slot < 0) {
        slot = body->slot_count;
        NM_TRY(add_capture(l, region, *operand) && nm_map_put(l->ctx, &l->capture_slots, key, slot));
    }
    body->slot_readers[slot]++;
    *operand = slot;
    return true;
}

static bool add_operand(layout *l, int region, nm_step *step, int32_t operand) {
    nm_body *body = &l->bodies[region];
    int *count = &l->fillings[region].operand_count;
    NM_TRY(read_in(l, region, &operand) && NM_RESERVE(l->ctx, body->operands, *count + 1));
    body->operands[(*count)++] = operand;
    step->operand_count++;
    return true;
}

// Carried geometry and lists come after the values that may read them, so that they can then be changed in place.
enum { TURN_GENERATED, TURN_CARRIED_NUMBER, TURN_CARRIED_BLOCK, TURN_LAST, TURN_COUNT };

static int turn_of(const nm_builder *builder, const nm_draft_channel *channel) {
    if (channel->kind != NM_CARRIED)
        return channel->kind == NM_GENERATED ? TURN_GENERATED : TURN_LAST;
    nm_shape shape = nm_operand_shape(builder, channel->value);
    return nm_type_is_counted(shape.type) || shape.forms == NM_AS_LIST ? TURN_CARRIED_BLOCK : TURN_CARRIED_NUMBER;
}

static bool add_channel(layout *l, int region, int output) {
    const nm_draft_channel *draft = &l->builder->regions[region].channels[output];
    nm_body *body = &l->bodies[region];
    nm_channel *channel = &body->channels[body->channel_count++];
    *channel = (nm_channel){draft->kind, output, -1, NM_NOTHING, draft->condition, draft->value, draft->many};
    if (draft->kind == NM_CARRIED) {
        channel->input = l->local_slots[draft->input];
        body->slot_readers[channel->input] += body->entry != NM_NOTHING;
    }
    return read_in(l, region, &channel->condition) && read_in(l, region, &channel->value);
}

static void mark_certain(const nm_body *body, int32_t operand) {
    if (operand >= 0 && body->slot_steps[operand] >= 0)
        body->steps[body->slot_steps[operand]].certain = true;
}

static void finish_steps(const nm_body *body) {
    mark_certain(body, body->effects);
    for (int i = 0; i < body->channel_count; i++)
        mark_certain(body, body->channels[i].value);
    for (int at = body->step_count - 1; at >= 0; at--) {
        nm_step *step = &body->steps[at];
        step->output_types = body->slot_types + step->first_slot;
        for (int i = 0; step->certain && i < step->eager_count; i++)
            mark_certain(body, body->operands[step->first_operand + i]);
    }
}

static bool finish_body(layout *l, int region) {
    const nm_region *draft = &l->builder->regions[region];
    nm_body *body = &l->bodies[region];
    body->constants = l->builder->plan->constants;
    body->entry = draft->entry;
    body->stop = draft->stop;
    body->effects = draft->effects;
    NM_TRY(read_in(l, region, &body->entry) && read_in(l, region, &body->stop) && read_in(l, region, &body->effects) &&
           (body->channels = NM_NEW(l->ctx, nm_channel, draft->channel_count)));
    for (int turn = 0; turn < TURN_COUNT; turn++) {
        for (int i = 0; i < draft->channel_count; i++) {
            const nm_draft_channel *channel = &draft->channels[i];
            NM_TRY(!channel->live || turn_of(l->builder, channel) != turn || add_channel(l, region, i));
        }
    }
    finish_steps(body);
    return true;
}

// Finishes the body that a step owns, and gives the step the operands that this needs.
static bool attach_body(layout *l, const nm_draft_step *owner, nm_step *step) {
    nm_body *body = &l->bodies[owner->owned];
    NM_TRY(finish_body(l, owner->owned));
    for (nm_channel *channel = body->channels; channel < body->channels + body->channel_count; channel++) {
        int32_t start = l->builder->regions[owner->owned].channels[channel->output].start;
        if (start == NM_NOTHING)
            continue;
        channel->start = step->operand_count;
        NM_TRY(add_operand(l, owner->region, step, start));
    }
    step->body = body;
    step->eager_count = step->operand_count;
    for (int i = 0; i < body->capture_count; i++)
        NM_TRY(add_operand(l, owner->region, step, l->fillings[owner->owned].captured[i]));
    if (step->kind == NM_STEP_CLOSURE)
        step->eager_count = step->operand_count;
    else
        step->weight = (int)NM_MIN((body->weight + 1) * GUESSED_ITERATIONS, MOST_WEIGHT);
    return true;
}

static bool lay_out_step(layout *l, const nm_draft_step *draft) {
    const nm_builder *builder = l->builder;
    nm_body *body = &l->bodies[draft->region];
    nm_step step = draft->step;
    step.first_operand = l->fillings[draft->region].operand_count;
    step.operand_count = 0;
    for (int i = 0; i < draft->step.operand_count; i++)
        NM_TRY(add_operand(l, draft->region, &step, builder->operands[draft->step.first_operand + i]));
    NM_TRY((!draft->owned || attach_body(l, draft, &step)) && add_step(l->ctx, body, step));
    for (int slot = step.first_slot; slot < step.first_slot + step.output_count; slot++) {
        l->local_slots[slot] = body->slot_count;
        NM_TRY(add_slot(l->ctx, body, builder->slots[slot].shape.type, body->step_count - 1));
    }
    // A call is kept in step with the frames in case its function reads the time.
    builder->plan->reads_time |= step.reads_time && step.kind != NM_STEP_CALL;
    return true;
}

static bool lay_out_inputs(layout *l, int region) {
    const nm_region *draft = &l->builder->regions[region];
    nm_body *body = &l->bodies[region];
    for (; body->input_count < draft->input_count; body->input_count++) {
        int32_t slot = draft->inputs[body->input_count];
        l->local_slots[slot] = body->slot_count;
        NM_TRY(add_slot(l->ctx, body, l->builder->slots[slot].shape.type, -1));
    }
    return NM_RESERVE(l->ctx, body->operands, 1); // steps without operands still point into it
}

bool nm_lay_out(nm_builder *builder) {
    nm_ctx *ctx = builder->ctx;
    nm_plan *plan = builder->plan;
    __attribute__((cleanup(layout_release))) layout l = {
        .ctx = ctx,
        .builder = builder,
        .bodies = plan->bodies = NM_NEW_ZEROED(ctx, nm_body, builder->region_count),
        .fillings = NM_NEW_ZEROED(ctx, filling, builder->region_count),
        .local_slots = NM_NEW(ctx, int32_t, builder->slot_count),
    };
    NM_TRY(l.bodies && l.fillings && l.local_slots);
    plan->body_count = builder->region_count;
    for (int region = 0; region < builder->region_count; region++)
        NM_TRY(lay_out_inputs(&l, region));
    for (int i = 0; i < builder->step_count; i++)
        NM_TRY(!builder->steps[i].live || (nm_poll_at(ctx, i) && lay_out_step(&l, &builder->steps[i])));
    return finish_body(&l, 0);
}
