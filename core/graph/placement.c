#include "core/graph/placement.h"

#include "core/base/limits.h"

static bool encloses(const nm_builder *builder, int outer, int inner) {
    while (builder->regions[inner].depth > builder->regions[outer].depth)
        inner = builder->regions[inner].parent;
    return inner == outer;
}

static void require(const nm_builder *builder, nm_placement *placement, int region) {
    if (placement->region < 0)
        return;
    placement->reads |= UINT64_C(1) << builder->regions[region].depth;
    if (encloses(builder, region, placement->region))
        return;
    bool nested = !builder->regions[region].closed && encloses(builder, placement->region, region);
    placement->region = nested ? region : -1;
}

nm_placement nm_placement_for(nm_builder *builder, int here, const nm_step *step) {
    nm_placement placement = {0};
    require(builder, &placement, step->pinned ? here : builder->regions[here].floor);
    if (step->reads_time)
        require(builder, &placement, builder->frames);
    builder->regions[here].pinned |= step->pinned;
    return placement;
}

void nm_placement_read(const nm_builder *builder, nm_placement *placement, int32_t operand) {
    if (operand >= 0)
        require(builder, placement, builder->slots[operand].region);
}

bool nm_operand_varies(const nm_builder *builder, int32_t operand, int region) {
    return operand >= 0 && !nm_failed(builder->ctx) && encloses(builder, region, builder->slots[operand].region);
}

static bool refuse_crossing(const nm_builder *builder, const nm_step *step) {
    nm_fail(builder->ctx, NM_MISPLACED_NODE, "The node reads from inside a zone that it is not in.");
    return nm_blame(builder->ctx, &step->place);
}

bool nm_place_step(nm_builder *builder, nm_placement placement, nm_step step, const int32_t *operands) {
    NM_TRY(placement.region >= 0 || refuse_crossing(builder, &step));
    NM_TRY(NM_RESERVE(builder->ctx, builder->operands, builder->operand_count + step.operand_count) &&
           NM_RESERVE(builder->ctx, builder->steps, builder->step_count + 1));
    builder->regions[placement.region].reads |= placement.reads;
    step.first_operand = builder->operand_count;
    step.first_slot = builder->slot_count;
    step.weight = NM_MAX(step.weight, 1);
    if (!step.choose)
        step.eager_count = step.operand_count;
    for (int i = 0; i < step.operand_count; i++)
        builder->operands[builder->operand_count++] = operands[i];
    builder->steps[builder->step_count++] = (nm_draft_step){step, placement.region};
    return true;
}

int32_t nm_place_slot(nm_builder *builder, int region, int step, nm_shape shape) {
    if (nm_failed(builder->ctx) || !NM_RESERVE(builder->ctx, builder->slots, builder->slot_count + 1))
        return NM_NOTHING;
    if (!nm_can_be_field(shape.type))
        shape.forms &= ~NM_AS_FIELD;
    builder->slots[builder->slot_count] = (nm_draft_slot){shape, region, step, -1};
    return builder->slot_count++;
}

int nm_region_open(nm_builder *builder, nm_step_kind kind, int here) {
    int parent = here ? here : builder->frames;
    int depth = builder->regions[parent].depth + 1;
    if (!nm_allows(builder->ctx, NM_LIMIT_ZONE_DEPTH, depth - (builder->frames > 0)))
        return nm_refuse(builder->ctx, NM_LIMIT_ZONE_DEPTH, "Loops and zones nest too deep.");
    NM_TRY(!nm_failed(builder->ctx) && NM_RESERVE(builder->ctx, builder->regions, builder->region_count + 1));
    int region = builder->region_count++;
    builder->regions[region] = (nm_region){.kind = kind,
                                           .written_in = here,
                                           .parent = parent,
                                           .depth = depth,
                                           .floor = kind == NM_STEP_CLOSURE ? region : builder->regions[here].floor,
                                           .entry = NM_NOTHING,
                                           .stop = NM_NOTHING,
                                           .effects = NM_NOTHING};
    return region;
}

int32_t nm_region_input(nm_builder *builder, int region, nm_shape shape) {
    nm_region *draft = &builder->regions[region];
    int32_t slot = nm_place_slot(builder, region, -1, shape);
    if (slot < 0 || !NM_RESERVE(builder->ctx, draft->inputs, draft->input_count + 1))
        return NM_NOTHING;
    return draft->inputs[draft->input_count++] = slot;
}

static int add_channel(nm_builder *builder, int region, nm_draft_channel channel) {
    nm_region *draft = &builder->regions[region];
    NM_TRY(!nm_failed(builder->ctx) && NM_RESERVE(builder->ctx, draft->channels, draft->channel_count + 1));
    draft->channels[draft->channel_count] = channel;
    return draft->channel_count++;
}

int nm_region_carry(nm_builder *builder, int region, nm_shape shape, int32_t start, int32_t *input) {
    *input = nm_region_input(builder, region, shape);
    int channel =
        add_channel(builder, region, (nm_draft_channel){NM_CARRIED, shape, start, *input, NM_NOTHING, *input});
    if (*input >= 0)
        builder->slots[*input].channel = channel;
    return channel;
}

void nm_region_feed_back(nm_builder *builder, int region, int channel, int32_t value) {
    if (!nm_failed(builder->ctx))
        builder->regions[region].channels[channel].value = value;
}

int nm_region_generate(nm_builder *builder, int region, int32_t condition, int32_t value, bool many) {
    nm_shape shape = {nm_operand_shape(builder, value).type, NM_AS_LIST};
    return add_channel(builder, region,
                       (nm_draft_channel){NM_GENERATED, shape, NM_NOTHING, NM_NOTHING, condition, value, many});
}

int nm_region_last(nm_builder *builder, int region, int32_t start, int32_t value) {
    nm_shape shape = nm_operand_shape(builder, value);
    if (start != NM_NOTHING)
        shape.forms |= nm_operand_shape(builder, start).forms;
    return add_channel(builder, region, (nm_draft_channel){NM_LAST, shape, start, NM_NOTHING, NM_NOTHING, value});
}

// What the region's steps read from around it, and what leaves it, as a placement within it.
static nm_placement place_interior(const nm_builder *builder, int region) {
    const nm_region *draft = &builder->regions[region];
    nm_placement interior = {region, draft->reads};
    const int32_t controls[] = {draft->entry, draft->stop, draft->effects};
    for (int i = 0; i < NM_COUNT_OF(controls); i++)
        nm_placement_read(builder, &interior, controls[i]);
    for (int i = 0; i < draft->channel_count; i++) {
        nm_placement_read(builder, &interior, draft->channels[i].condition);
        nm_placement_read(builder, &interior, draft->channels[i].value);
    }
    return interior;
}

int32_t nm_region_close(nm_builder *builder, int region, nm_step step, int32_t count) {
    nm_region *draft = &builder->regions[region];
    if (nm_failed(builder->ctx))
        return NM_NOTHING;
    nm_placement interior = place_interior(builder, region);
    if (interior.region != region) {
        refuse_crossing(builder, &step);
        return NM_NOTHING;
    }
    bool is_loop = draft->kind != NM_STEP_CLOSURE;
    draft->closed = true;
    draft->owner = builder->step_count;
    step.kind = draft->kind;
    step.operand_count = is_loop;
    step.output_count = is_loop ? draft->channel_count : 1;
    step.pinned = is_loop && draft->pinned;

    nm_placement placement = nm_placement_for(builder, draft->written_in, &step);
    nm_placement_read(builder, &placement, count);
    for (int i = 0; i < draft->channel_count; i++)
        nm_placement_read(builder, &placement, draft->channels[i].start);
    for (int outer = draft->parent; outer >= 0; outer = builder->regions[outer].parent) {
        if (interior.reads >> builder->regions[outer].depth & 1)
            require(builder, &placement, outer);
    }
    if (!nm_place_step(builder, placement, step, &count))
        return NM_NOTHING;
    builder->steps[draft->owner].owned = region;
    int32_t first = builder->slot_count;
    for (int i = 0; i < step.output_count; i++)
        nm_place_slot(builder, placement.region, draft->owner,
                      is_loop ? draft->channels[i].shape : (nm_shape){NM_CLOSURE, NM_AS_SINGLE});
    return nm_failed(builder->ctx) ? NM_NOTHING : first;
}
