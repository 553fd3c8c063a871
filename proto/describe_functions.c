#include "proto/describe_functions.h"

#include "core/eval/functions.h"
#include "core/graph/contract.h"

// Every group may fit every input, so the listing could be far larger than the document. This bounds the pairs of
// sockets that are compared for one interface, and each input that is listed counts as LISTING_COST of them.
enum { MOST_EFFORT = 10000000, LISTING_COST = 200 };

json_t *nm_describe_contract(const nm_group *contract) {
    json_t *inputs = json_array();
    for (int i = 0; i < contract->input_count; i++) {
        json_t *input = nm_describe_parameter(&contract->inputs[i]);
        json_object_set_new(input, "optional", json_boolean(contract->inputs[i].optional));
        json_array_append_new(inputs, input);
    }
    json_t *outputs = json_array();
    for (int i = 0; i < contract->output_count; i++)
        json_array_append_new(outputs, nm_describe_parameter(&contract->outputs[i]));
    return json_pack("{ss ss* so so}", "name", contract->name, "description", contract->description, "inputs", inputs,
                     "outputs", outputs);
}

static bool implements(const nm_group *group, const nm_group *contract) {
    for (int i = 0; i < group->implemented_count; i++) {
        if (group->implemented[i] == contract)
            return true;
    }
    return group == contract;
}

// Whether the caller of a function supplies this input, so that there is no use in binding it.
static bool is_supplied(const nm_group *contract, const nm_group *group, int input) {
    for (int i = 0; contract && i < contract->input_count; i++) {
        if (nm_contract_match(contract, &contract->inputs[i], &group->inputs[input], 1) == 0)
            return nm_contract_match(contract, &contract->inputs[i], group->inputs, input) < 0;
    }
    return false;
}

// NULL if it has none, or does not compile. That is no fault of the graph's until somebody passes it.
static const nm_options *find_menus(nm_ctx *ctx, const nm_group *group) {
    bool has_menu = false;
    for (int i = 0; i < group->input_count; i++)
        has_menu |= group->inputs[i].socket.type == NM_MENU;
    nm_ctx *attempt = has_menu ? nm_ctx_branch(ctx, 0) : NULL;
    const nm_compiled *function = attempt ? nm_function_plan(attempt, group) : NULL;
    nm_ctx_destroy(attempt);
    return function ? function->plan->menus : NULL;
}

static json_t *describe_function(nm_ctx *ctx, const nm_group *group, const nm_group *contract) {
    const nm_options *menus = find_menus(ctx, group);
    json_t *inputs = json_array();
    for (int i = 0; i < group->input_count; i++) {
        if (!is_supplied(contract, group, i))
            json_array_append_new(inputs, nm_describe_input(&group->inputs[i], menus ? menus[i] : (nm_options){0}));
    }
    return json_pack("{ss ss* sb so}", "group", group->name, "description", group->description, "implements",
                     implements(group, contract), "inputs", inputs);
}

static int64_t socket_count(const nm_group *group) {
    return 1 + (group ? group->input_count + group->output_count + group->implemented_count : 0);
}

static void list_functions(nm_ctx *ctx, json_t *described, const nm_graph *graph, const nm_group *contract,
                           int64_t *effort) {
    json_t *functions = json_array();
    json_auto_t *others = json_array();
    for (int i = 0; i < graph->group_count && *effort <= MOST_EFFORT; i++) {
        const nm_group *group = &graph->groups[i];
        *effort += socket_count(contract) * socket_count(group);
        if (*effort > MOST_EFFORT || group == graph->main || (contract && !nm_meets_contract(contract, group)))
            continue;
        *effort += LISTING_COST * (1 + (int64_t)group->input_count);
        json_array_append_new(implements(group, contract) ? functions : others,
                              describe_function(ctx, group, contract));
    }
    json_array_extend(functions, others);
    json_object_set_new(described, "functions", functions);
    if (*effort > MOST_EFFORT)
        json_object_set_new(described, "functions_cut_short", json_true());
}

void nm_describe_functions(nm_ctx *ctx, json_t *interface, const nm_graph *graph) {
    int64_t effort = 0;
    for (int i = 0; i < graph->main->input_count; i++) {
        const nm_parameter *input = &graph->main->inputs[i];
        if (input->socket.type == NM_CLOSURE)
            list_functions(ctx, json_array_get(json_object_get(interface, "inputs"), i), graph, input->contract,
                           &effort);
    }
    json_auto_t *templates = json_array();
    for (int i = 0; i < graph->group_count; i++) {
        if (graph->groups[i].is_template)
            json_array_append_new(templates, nm_describe_contract(&graph->groups[i]));
    }
    if (json_array_size(templates) > 0)
        json_object_set(interface, "contracts", templates);
}
