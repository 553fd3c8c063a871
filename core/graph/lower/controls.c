// Finds a loop's LoopEntry, LoopBreak and BreakCondition nodes. They have no outputs, so no link leads to them.
#include "core/base/limits.h"
#include "core/graph/lower/lower.h"

enum { UNSEARCHED, WITHOUT_CONTROLS, WITH_CONTROLS };

static nm_role role_of(const nm_node *node) {
    return node->type && !node->muted ? node->type->role : NM_ROLE_CALL;
}

static bool is_control(const nm_node *node) {
    return role_of(node) == NM_ROLE_LOOP_ENTRY || role_of(node) == NM_ROLE_LOOP_BREAK;
}

// Calls that nest too deep, or in a cycle, are refused if they are inlined.
static bool calls_controls(nm_compiler *c, const nm_node *call, int depth) {
    if (role_of(call) != NM_ROLE_GROUP || depth > nm_limit_table[NM_LIMIT_GROUP_DEPTH].most)
        return false;
    const nm_group *group = call->group;
    uint8_t *known = &c->controls[group - group->graph->groups];
    if (*known == UNSEARCHED) {
        *known = WITHOUT_CONTROLS;
        for (int i = 0; i < group->node_count && *known != WITH_CONTROLS; i++) {
            if (is_control(&group->nodes[i]) || calls_controls(c, &group->nodes[i], depth + 1))
                *known = WITH_CONTROLS;
        }
    }
    return *known == WITH_CONTROLS;
}

static void add_control(nm_compiler *c, nm_controls *controls, nm_instance *scope, const nm_node *node) {
    bool is_entry = role_of(node) == NM_ROLE_LOOP_ENTRY;
    int32_t *all = is_entry ? &controls->entry : &controls->stop;
    int32_t flag = nm_resolve_input(c, scope, node, 0);
    controls->first = controls->first ? controls->first : node;
    if (*all == NM_NOTHING)
        *all = flag;
    else // the first that ends the loop decides
        *all = nm_build_select(&c->builder, *all, is_entry ? *all : flag, is_entry ? flag : *all, node->place);
}

static void gather(nm_compiler *c, nm_controls *controls, nm_instance *scope) {
    for (int i = 0; i < scope->group->node_count && !nm_failed(c->ctx); i++) {
        const nm_node *node = &scope->group->nodes[i];
        if (is_control(node))
            add_control(c, controls, scope, node);
        // A call in one of the body's zones is in another loop, or in a function.
        nm_instance *callee =
            scope->zones[i] < 0 && calls_controls(c, node, 0) ? nm_inline(c, scope, i, scope->around) : NULL;
        if (callee)
            gather(c, controls, callee);
    }
}

nm_controls nm_gather_controls(nm_compiler *c, nm_instance *body) {
    nm_controls controls = {NM_NOTHING, NM_NOTHING};
    gather(c, &controls, body);
    return controls;
}
