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
    const nm_value *initial = &plan->graph->main->inputs[input].initial;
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
    bool paired = step->output_count == step->operand_count && !nm_step_chooses(step);
    return step->first_slot + (paired ? operand : 0);
}

static bool settle_constant(nm_ctx *ctx, nm_value *constant, const nm_port *reader) {
    if (nm_menu_is_unset(constant))
        *constant = nm_menu_first(reader->menu);
    return nm_menu_check(ctx, constant, reader->menu, reader->label);
}

bool nm_menus_trace(nm_ctx *ctx, nm_plan *plan) {
    NM_AUTO const nm_port **readers = NM_NEW_ZEROED(ctx, const nm_port *, plan->slot_count);
    NM_TRY(readers);
    for (int at = plan->step_count - 1; at >= 0; at--) {
        const nm_step *step = &plan->steps[at];
        for (int i = 0; i < step->operand_count; i++) {
            int32_t operand = plan->operands[step->first_operand + i];
            bool defines = step->node && step->node->inputs[i].menu.names;
            const nm_port *reader = defines ? &step->node->inputs[i] : readers[onward_slot(step, i)];
            if (!reader)
                continue;
            if (operand < 0 && !settle_constant(ctx, &plan->constants[~operand], reader))
                return nm_blame(ctx, &step->place);
            if (operand >= 0 && plan->slot_types[operand] == NM_MENU)
                readers[operand] = reader;
        }
    }
    const nm_group *main = plan->graph->main;
    for (int i = 0; i < main->input_count; i++) {
        if (!readers[i])
            continue;
        plan->menus[i] = readers[i]->menu;
        if (!nm_menu_check(ctx, &main->inputs[i].initial, plan->menus[i], main->inputs[i].name))
            return nm_blame(ctx, &(nm_place){main->name});
    }
    return true;
}
