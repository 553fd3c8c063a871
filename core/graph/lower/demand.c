// Blender steps a simulation only in the frames in which something asks for its result. The loop over frames computes
// the outputs of its last frame alone, so it needs that question as a value: whether every switch on some path from the
// zone to an output takes that path.
#include "core/graph/lower/lower.h"

typedef struct tracing {
    nm_builder *builder;
    int32_t always, never; // constants
    bool *simulated;       // for each slot: it depends on a simulation's result
    int32_t *demands;      // for each of those, a boolean: whether it is asked for
    int32_t *step_demands; // the same for each step
} tracing;

static bool is_simulated(const tracing *t, int32_t operand) {
    return operand >= 0 && t->simulated[operand];
}

// A loop reads all that its body hands out.
static int source_count(const nm_builder *builder, const nm_draft_step *draft) {
    return draft->step.operand_count + (draft->owned ? 3 * (1 + builder->regions[draft->owned].channel_count) : 0);
}

static int32_t source_at(const nm_builder *builder, const nm_draft_step *draft, int index) {
    if (index < draft->step.operand_count)
        return builder->operands[draft->step.first_operand + index];
    const nm_region *region = &builder->regions[draft->owned];
    index -= draft->step.operand_count;
    if (index < 3)
        return NM_OPERANDS(region->entry, region->stop, region->effects)[index];
    const nm_draft_channel *channel = &region->channels[index / 3 - 1];
    return NM_OPERANDS(channel->start, channel->condition, channel->value)[index % 3];
}

static void mark_simulated(const tracing *t) {
    const nm_builder *builder = t->builder;
    const nm_region *frames = &builder->regions[builder->frames];
    for (int i = 0; i < frames->channel_count; i++)
        t->simulated[frames->channels[i].value] = true;
    for (const nm_draft_step *draft = builder->steps; draft < builder->steps + builder->step_count; draft++) {
        bool reads_simulated = false;
        for (int i = 0; i < source_count(builder, draft); i++)
            reads_simulated |= is_simulated(t, source_at(builder, draft, i));
        for (int i = 0; i < draft->step.output_count; i++)
            t->simulated[draft->step.first_slot + i] |= reads_simulated;
    }
}

static int32_t either(const tracing *t, int32_t a, int32_t b, nm_place place) {
    if (b == t->always || a == b)
        return b;
    return b == t->never ? a : nm_build_select(t->builder, a, b, t->always, place);
}

// The switch's own inputs are computed only if the switch is asked for.
static int32_t demand_if_chosen(const tracing *t, const nm_step *chooser, int operand) {
    nm_builder *builder = t->builder;
    NM_AUTO const int32_t *selectors =
        nm_alloc_copy(builder->ctx, builder->operands + chooser->first_operand, chooser->eager_count, sizeof(int32_t));
    int32_t chosen = nm_build_step(builder, nm_single(NM_BOOL), 0, nm_step_chooses(chooser, operand), selectors);
    return nm_build_select(builder, t->demands[chooser->first_slot], t->never, chosen, chooser->place);
}

static void trace_step(const tracing *t, int index) {
    nm_builder *builder = t->builder;
    const nm_draft_step draft = builder->steps[index]; // a copy, since the steps may move
    const nm_step *step = &draft.step;
    int32_t demand = t->never;
    for (int i = 0; i < step->output_count; i++)
        demand = either(t, demand, t->demands[step->first_slot + i], step->place);
    t->step_demands[index] = demand;
    // A switch inside a loop may go both ways within a frame.
    bool switches = step->choose && (draft.region == 0 || draft.region == builder->frames);
    for (int i = 0; demand != t->never && i < source_count(builder, &draft); i++) {
        int32_t source = source_at(builder, &draft, i);
        if (!is_simulated(t, source) || t->demands[source] == t->always)
            continue;
        int32_t own = switches && i >= step->eager_count ? demand_if_chosen(t, step, i) : demand;
        t->demands[source] = either(t, t->demands[source], own, step->place);
    }
}

void nm_step_on_demand(nm_compiler *c, const int32_t *results, int count) {
    nm_builder *builder = &c->builder;
    int step_count = builder->step_count;
    tracing t = {builder, nm_build_constant(builder, NM_VALUE(NM_BOOL, i, true)),
                 nm_build_constant(builder, NM_VALUE(NM_BOOL, i, false))};
    NM_AUTO bool *simulated = t.simulated = NM_NEW_ZEROED(c->ctx, bool, builder->slot_count);
    NM_AUTO int32_t *demands = t.demands = nm_array_filled(c->ctx, NM_INT, &t.never, builder->slot_count);
    NM_AUTO int32_t *step_demands = t.step_demands = NM_NEW(c->ctx, int32_t, step_count);
    if (!simulated || !demands || !step_demands || nm_failed(c->ctx))
        return;
    mark_simulated(&t);
    for (int i = 0; i < count; i++) {
        if (is_simulated(&t, results[i]))
            demands[results[i]] = t.always;
    }
    for (int i = step_count - 1; i >= 0 && nm_poll_at(c->ctx, i); i--)
        trace_step(&t, i);
    nm_region *frames = &builder->regions[builder->frames];
    for (int i = 0; i < frames->channel_count && !nm_failed(c->ctx); i++) {
        nm_draft_channel *state = &frames->channels[i];
        int settling = builder->slots[state->value].step;
        state->value = nm_build_select(builder, step_demands[settling], state->input, state->value,
                                       builder->steps[settling].step.place);
    }
}
