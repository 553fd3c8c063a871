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
    nm_step_on_demand(c, results, count);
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
    float frames = nm_in_bool(call, 0) ? call->scene->frame - (float)nm_in_int(call, 1) : 0;
    return nm_out(call, 0, NM_VALUE(NM_FLOAT, f, frames / call->scene->fps));
}

static bool run_settle(const nm_step *step, nm_call *call) {
    int count = step->operand_count;
    NM_AUTO nm_domain *domains = NM_NEW(call->ctx, nm_domain, count);
    NM_TRY(domains);
    for (int i = 0; i < count; i++) {
        domains[i] = step->node->outputs[i].domain;
        nm_out(call, i, nm_take_input(call, i));
    }
    nm_out(call, count, NM_VALUE(NM_BOOL, i, true));
    return nm_simulation_settle(call->ctx, call->outputs, domains, count);
}

// Replaces the items by their state, which has one more value: that the zone has started.
static void settle(const nm_lowering *l, int32_t *items, const nm_shape *shapes) {
    int count = l->node->output_count;
    const nm_step step = {
        .run = run_settle, .operand_count = count, .output_count = count + 1, .place = l->node->place, .node = l->node};
    int32_t *operands = nm_compiler_alloc(l->c, count, sizeof *operands);
    if (!operands)
        return;
    for (int i = 0; i < count; i++)
        operands[i] = items[i];
    nm_build_steps(l->builder, items, shapes, 0, step, operands);
}

static bool is_in_another_zone(const nm_instance *scope, int node) {
    for (; scope; scope = scope->caller) {
        for (int zone = scope->zones[node]; zone >= 0; zone = scope->zones[zone]) {
            if (scope->group->nodes[zone].type->role != NM_ROLE_SIMULATION)
                return true;
        }
        node = scope->caller ? (int)(scope->call - scope->caller->group->nodes) : 0;
    }
    return false;
}

// Within one of its own zones Blender gives zeros and a warning, which real files may rely on.
static bool may_simulate(const nm_lowering *l) {
    static const char complaint[] = "A Simulation zone cannot be inside a loop or a function.";
    int frames = l->builder->frames;
    if (frames && (l->around->region == 0 || l->around->region == frames))
        return true;
    if (is_in_another_zone(l->scope, l->index))
        nm_warn_at(l->c->ctx, &l->node->place, "%s Its outputs are zero.", complaint);
    else
        nm_refuse_node(l, NM_MISPLACED_NODE, "%s", complaint);
    return false;
}

enum { OUT_DELTA_TIME, OUT_FIRST_ITEM };
enum { IN_SKIP, IN_FIRST_ITEM };

// Turns the state that the zone starts from into that after a frame.
static void advance(const nm_lowering *l, int32_t *items, const nm_shape *shapes) {
    nm_builder *builder = l->builder;
    const nm_place place = l->node->place;
    int count = l->node->output_count;
    const nm_enclosure inside = {l->around, builder->frames, NM_NOTHING, NM_NOTHING, NM_NOTHING};
    nm_term *given = nm_enter_zone(l, &inside);
    if (!given)
        return;
    int32_t has_started = NM_NOTHING;
    int started_channel = nm_region_carry(builder, inside.region, shapes[count],
                                          nm_build_constant(builder, NM_VALUE(NM_BOOL, i, false)), &has_started);
    given[OUT_DELTA_TIME] =
        nm_term_of(NM_LOWER_STEP(l, nm_single(NM_FLOAT), run_delta_time, has_started, l->c->frame_step));
    for (int i = 0; i < count; i++) {
        int32_t state = NM_NOTHING;
        nm_region_carry(builder, inside.region, shapes[i], NM_NOTHING, &state);
        given[OUT_FIRST_ITEM + i] = nm_term_of(nm_build_select(builder, has_started, items[i], state, place));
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
    nm_region_feed_back(builder, inside.region, started_channel, items[count]);
    for (int i = 0; i < count; i++) {
        nm_region_feed_back(builder, inside.region, started_channel + 1 + i, items[i]);
        l->outputs[i] = items[i];
    }
}

void nm_lower_simulation(nm_lowering *l) {
    int count = l->node->output_count;
    int32_t *items = nm_compiler_alloc(l->c, count + 1, sizeof *items);
    nm_shape *shapes = nm_compiler_alloc(l->c, count + 1, sizeof *shapes);
    if (!items || !shapes || !may_simulate(l))
        return;
    if (!l->c->first_simulation.node)
        l->c->first_simulation = l->node->place;
    for (int i = 0; i < count; i++) {
        shapes[i] = (nm_shape){l->node->outputs[i].type, NM_AS_ANY};
        items[i] = nm_lower_zone_input(l, i);
    }
    shapes[count] = nm_single(NM_BOOL);
    settle(l, items, shapes);
    advance(l, items, shapes);
    l->builder->plan->reads_time = true;
}
