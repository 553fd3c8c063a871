#include "core/graph/layout.h"

typedef struct marker {
    nm_builder *builder;
    int32_t *pending; // live slots whose sources are still to be marked
    int pending_count;
} marker;

static void mark(marker *m, int32_t operand) {
    if (operand < 0 || m->builder->slots[operand].live)
        return;
    m->builder->slots[operand].live = true;
    m->pending[m->pending_count++] = operand;
}

static void mark_channel(marker *m, nm_draft_channel *channel) {
    channel->live = true;
    mark(m, channel->start);
    mark(m, channel->condition);
    mark(m, channel->value);
}

static void mark_region(marker *m, const nm_region *region) {
    mark(m, region->entry);
    mark(m, region->stop);
    mark(m, region->effects);
    // A call may ask for any output of a function.
    for (int i = 0; region->kind == NM_STEP_CLOSURE && i < region->channel_count; i++)
        mark_channel(m, &region->channels[i]);
}

static bool mark_sources(marker *m, int32_t operand) {
    nm_builder *builder = m->builder;
    const nm_draft_slot *slot = &builder->slots[operand];
    if (slot->channel >= 0)
        mark_channel(m, &builder->regions[slot->region].channels[slot->channel]);
    if (slot->step < 0)
        return true;
    nm_draft_step *draft = &builder->steps[slot->step];
    const nm_step *step = &draft->step;
    if (step->kind == NM_STEP_REFUSED)
        return nm_fail_with(builder->ctx, step->node->problem);
    if (draft->owned && step->kind != NM_STEP_CLOSURE)
        mark_channel(m, &builder->regions[draft->owned].channels[operand - step->first_slot]);
    if (draft->live)
        return true;
    draft->live = true;
    for (int i = 0; i < step->operand_count; i++)
        mark(m, builder->operands[step->first_operand + i]);
    if (draft->owned)
        mark_region(m, &builder->regions[draft->owned]);
    return true;
}

bool nm_mark_live(nm_builder *builder) {
    NM_AUTO int32_t *pending = NM_NEW(builder->ctx, int32_t, builder->slot_count);
    NM_TRY(pending);
    marker m = {builder, pending};
    mark_region(&m, &builder->regions[0]);
    while (m.pending_count > 0)
        NM_TRY(mark_sources(&m, pending[--m.pending_count]));
    return true;
}
