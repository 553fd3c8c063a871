#include "core/graph/menus.h"

bool nm_menu_check(nm_ctx *ctx, const nm_value *value, nm_options menu, const char *socket) {
    const char *name = value->type == NM_MENU && !value->field ? value->as.menu.name : NULL;
    if (!name || !name[0] || !menu.names || nm_option_find(menu, name) >= 0)
        return true;
    return nm_fail(ctx, NM_UNKNOWN_MODE, "The menu '%s' has no item '%s'.%s", socket, name,
                   nm_option_suggest(&(nm_suggestion){name}, menu));
}

bool nm_menus_trace(nm_ctx *ctx, nm_plan *plan) {
    NM_AUTO const nm_port **readers = NM_NEW_ZEROED(ctx, const nm_port *, plan->slot_count);
    NM_TRY(readers);
    for (int at = plan->step_count - 1; at >= 0; at--) {
        const nm_step *step = &plan->steps[at];
        for (int i = 0; i < step->operand_count; i++) {
            int32_t operand = plan->operands[step->first_operand + i];
            bool defines = step->node && step->node->inputs[i].menu.names;
            const nm_port *reader = defines ? &step->node->inputs[i] : readers[step->first_slot];
            if (!reader)
                continue;
            if (operand < 0 && !nm_menu_check(ctx, &plan->constants[~operand], reader->menu, reader->label))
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
