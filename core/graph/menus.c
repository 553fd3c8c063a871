#include "core/graph/menus.h"

#include "core/fields/list.h"

// Known by its address.
static const char unset_name[] = "";

nm_value nm_menu_unset(void) {
    return nm_menu_value(unset_name);
}

bool nm_menu_is_unset(const nm_value *value) {
    return value->type == NM_MENU && nm_value_is_single(value) && value->as.menu.name == unset_name;
}

nm_value nm_menu_first(nm_options menu) {
    for (int i = 0; i < menu.count; i++) {
        if (menu.names[i])
            return nm_menu_value(menu.names[i]);
    }
    return nm_value_default(NM_MENU);
}

nm_value nm_plan_default(const nm_plan *plan, int input) {
    const nm_value *initial = &plan->group->inputs[input].initial;
    return nm_menu_is_unset(initial) ? nm_menu_first(plan->menus[input]) : *initial;
}

static bool check_item(nm_ctx *ctx, const nm_value *value, nm_options menu, const char *socket) {
    const char *name = value->type == NM_MENU && nm_value_is_single(value) ? value->as.menu.name : NULL;
    if (!name || !name[0] || !menu.names || nm_option_find(menu, name) >= 0)
        return true;
    return nm_fail(ctx, NM_UNKNOWN_MODE, "The menu '%s' has no item '%s'.%s", socket, name,
                   nm_option_suggest(&(nm_suggestion){name}, menu));
}

bool nm_menu_check(nm_ctx *ctx, const nm_value *value, nm_options menu, const char *socket) {
    for (int i = 0; value->type == NM_MENU && value->is_list && i < nm_list_count(value->as.list); i++) {
        NM_AUTO_VALUE member = nm_list_get(value->as.list, i);
        NM_TRY(check_item(ctx, &member, menu, socket));
    }
    return check_item(ctx, value, menu, socket);
}

// The slot to which a step hands on a menu operand: Bake has one for each.
static int onward_slot(const nm_step *step, int operand) {
    bool paired = step->output_count == step->operand_count && !step->choose;
    return step->first_slot + (paired ? operand : 0);
}

// `readers` has, for each slot, the port that defines its menu.
static bool hand_back(nm_builder *builder, const nm_port **readers, int32_t operand, const nm_port *reader) {
    if (!reader || nm_operand_shape(builder, operand).type != NM_MENU)
        return true;
    if (operand >= 0) {
        readers[operand] = reader;
        return true;
    }
    nm_value *constant = &builder->plan->constants[~operand];
    if (nm_menu_is_unset(constant))
        *constant = nm_menu_first(reader->menu);
    return nm_menu_check(builder->ctx, constant, reader->menu, reader->label);
}

static bool trace_channels(nm_builder *builder, const nm_port **readers, const nm_draft_step *loop) {
    const nm_region *region = &builder->regions[loop->owned];
    for (int i = 0; i < region->channel_count; i++) {
        const nm_draft_channel *channel = &region->channels[i];
        const nm_port *reader = readers[loop->step.first_slot + i];
        if (!reader && channel->kind == NM_CARRIED)
            reader = readers[channel->input];
        NM_TRY(hand_back(builder, readers, channel->start, reader) &&
               hand_back(builder, readers, channel->value, reader));
    }
    return true;
}

static bool trace_step(nm_builder *builder, const nm_port **readers, const nm_draft_step *draft) {
    const nm_step *step = &draft->step;
    if (draft->owned)
        return step->kind == NM_STEP_CLOSURE || trace_channels(builder, readers, draft);
    bool is_node = step->kind == NM_STEP_NODE || step->kind == NM_STEP_KERNEL;
    for (int i = 0; step->kind != NM_STEP_CALL && i < step->operand_count; i++) {
        const nm_port *reader =
            is_node && step->node->inputs[i].menu.names ? &step->node->inputs[i] : readers[onward_slot(step, i)];
        NM_TRY(hand_back(builder, readers, builder->operands[step->first_operand + i], reader));
    }
    return true;
}

bool nm_menus_trace(nm_builder *builder) {
    nm_ctx *ctx = builder->ctx;
    nm_plan *plan = builder->plan;
    NM_AUTO const nm_port **readers = NM_NEW_ZEROED(ctx, const nm_port *, builder->slot_count);
    NM_TRY(readers);
    // A loop comes after its body, so each pass takes a carried menu out of one more loop.
    int passes = 1;
    for (int i = 0; i < builder->region_count; i++)
        passes = NM_MAX(passes, 1 + builder->regions[i].depth);
    while (passes-- > 0) {
        for (int at = builder->step_count - 1; at >= 0; at--)
            NM_TRY(trace_step(builder, readers, &builder->steps[at]) || nm_blame(ctx, &builder->steps[at].step.place));
    }
    for (int i = 0; i < plan->group->input_count; i++) {
        const nm_parameter *input = &plan->group->inputs[i];
        const nm_port *reader = readers[builder->regions[0].inputs[i]];
        if (!reader)
            continue;
        plan->menus[i] = reader->menu;
        NM_TRY(nm_menu_check(ctx, &input->initial, reader->menu, input->name) ||
               nm_blame(ctx, &(nm_place){plan->group->name}));
    }
    return true;
}
