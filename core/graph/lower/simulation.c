// A Simulation zone is no loop of its own. All that feeds it may change with the time, other zones included, so one
// serial loop runs over the frames for the whole graph. It carries every zone's state, its last iteration gives the
// main group's outputs, and whatever does not depend on the time is lifted out of it.
#include "core/fields/simulation_state.h"
#include "core/graph/lower/lower.h"

static bool has_simulation(const nm_graph *graph) {
    for (const nm_group *group = graph->groups; group < graph->groups + graph->group_count; group++) {
        for (int i = 0; i < group->node_count; i++) {
            if (group->nodes[i].type && group->nodes[i].type->role == NM_ROLE_SIMULATION)
                return true;
        }
    }
    return false;
}

void nm_open_frames(nm_compiler *c) {
    if (!has_simulation(c->builder.plan->graph))
        return;
    c->builder.frames = nm_region_open(&c->builder, NM_STEP_FRAMES, 0);
    c->frame_step = nm_region_input(&c->builder, c->builder.frames, nm_single(NM_INT));
}

void nm_close_frames(nm_compiler *c, int32_t *results, int count) {
    nm_builder *builder = &c->builder;
    int frames = builder->frames;
    if (!frames)
        return;
    int channel = builder->regions[frames].channel_count;
    for (int i = 0; i < count; i++) {
        if (nm_operand_varies(builder, results[i], frames))
            nm_region_last(builder, frames, NM_NOTHING, results[i]);
    }
    int32_t first = nm_region_close(builder, frames, (nm_step){.place = c->first_simulation}, NM_NOTHING);
    for (int i = 0; i < count; i++) {
        if (nm_operand_varies(builder, results[i], frames))
            results[i] = first + channel++;
    }
}

// Step n ends at frame n + 1, or sooner if it is the last and the request's frame is not a whole one.
static bool run_delta_time(const nm_step *step, nm_call *call) {
    (void)step;
    int index = nm_in_int(call, 0);
    return nm_out(call, 0, NM_VALUE(NM_FLOAT, f, index ? (call->scene->frame - (float)index) / call->scene->fps : 0));
}

static bool run_settle(const nm_step *step, nm_call *call) {
    NM_AUTO nm_domain *domains = NM_NEW(call->ctx, nm_domain, step->output_count);
    NM_TRY(domains);
    for (int i = 0; i < step->output_count; i++) {
        domains[i] = step->node->outputs[i].domain;
        nm_out(call, i, nm_take_input(call, i));
    }
    return nm_simulation_settle(call->ctx, call->outputs, domains, step->output_count);
}

// Replaces the items by their state.
static void settle(const nm_lowering *l, int32_t *items, const nm_shape *shapes) {
    int count = l->node->output_count;
    const nm_step step = {
        .run = run_settle, .operand_count = count, .output_count = count, .place = l->node->place, .node = l->node};
    int32_t *operands = nm_compiler_alloc(l->c, count, sizeof *operands);
    if (!operands)
        return;
    for (int i = 0; i < count; i++)
        operands[i] = items[i];
    nm_build_steps(l->builder, items, shapes, 0, step, operands);
}

static bool may_simulate(const nm_lowering *l) {
    int frames = l->builder->frames;
    if (frames && (l->around->region == 0 || l->around->region == frames))
        return true;
    nm_refuse(l, NM_MISPLACED_NODE, "A Simulation zone cannot be inside a loop or a function.");
    return false;
}

void nm_lower_simulation(nm_lowering *l) {
    enum { OUT_DELTA_TIME, OUT_FIRST_ITEM };
    enum { IN_SKIP, IN_FIRST_ITEM };
    nm_builder *builder = l->builder;
    const nm_place place = l->node->place;
    int count = l->node->output_count;
    int32_t *items = l->outputs;
    nm_shape *shapes = nm_compiler_alloc(l->c, count, sizeof *shapes);
    if (!shapes || !may_simulate(l))
        return;
    if (!l->c->first_simulation.node)
        l->c->first_simulation = place;
    for (int i = 0; i < count; i++) {
        shapes[i] = (nm_shape){l->node->outputs[i].type, NM_AS_ANY};
        items[i] = nm_lower_zone_input(l, i);
    }
    settle(l, items, shapes);

    const nm_enclosure inside = {l->around, builder->frames, NM_NOTHING, NM_NOTHING, NM_NOTHING};
    nm_term *given = nm_enter_zone(l, &inside);
    if (!given)
        return;
    int32_t step = l->c->frame_step;
    int first_channel = builder->regions[inside.region].channel_count;
    given[OUT_DELTA_TIME] = nm_term_of(NM_LOWER_STEP(l, nm_single(NM_FLOAT), run_delta_time, step));
    for (int i = 0; i < count; i++) {
        int32_t state = NM_NOTHING;
        nm_region_carry(builder, inside.region, shapes[i], NM_NOTHING, &state);
        given[OUT_FIRST_ITEM + i] = nm_term_of(nm_build_select(builder, step, items[i], state, place));
    }
    int32_t skip = nm_lower_input(l, IN_SKIP);
    for (int i = 0; i < count; i++)
        items[i] = nm_lower_input(l, IN_FIRST_ITEM + i);
    int32_t effects = nm_leave_zone(l);
    for (int i = 0; i < count; i++) {
        int32_t stepped = nm_build_after(builder, items[i], effects, place);
        items[i] = nm_build_select(builder, skip, stepped, given[OUT_FIRST_ITEM + i].operand, place);
    }
    settle(l, items, shapes);
    for (int i = 0; i < count; i++)
        nm_region_feed_back(builder, inside.region, first_channel + i, items[i]);
    builder->plan->reads_time = true;
}
