// Reads `contract`, `implements` and the defaults of closures. Each may name any group, so each is a pass of its own.
#include "core/base/limits.h"
#include "core/graph/contract.h"
#include "proto/graph/document.h"

#include <string.h>

static const nm_group *find_contract(const nm_document *document, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(document->ctx, json, JSON_STRING, path));
    const char *name = json_string_value(json);
    const nm_graph *graph = document->graph;
    const nm_group *group = nm_graph_find_group(graph, name);
    if (group && group->is_template)
        return group;
    if (nm_builtin_contract(name))
        return nm_builtin_contract(name);
    if (group) {
        nm_fail_at(document->ctx, path, NM_UNKNOWN_GROUP,
                   "The group '%s' is no contract. Give it \"template\": true to make it one.", name);
        return NULL;
    }
    nm_suggestion suggestion = {name};
    for (int i = 0; i < NM_BUILTIN_CONTRACT_COUNT; i++)
        nm_suggestion_offer(&suggestion, nm_builtin_contracts[i].name);
    for (int i = 0; i < graph->group_count; i++)
        nm_suggestion_offer(&suggestion, graph->groups[i].is_template ? graph->groups[i].name : NULL);
    nm_fail_at(document->ctx, path, NM_UNKNOWN_GROUP, "Unknown contract '%s'.%s", name,
               nm_suggestion_text(&suggestion));
    return NULL;
}

static bool read_input_contract(const nm_document *document, nm_parameter *input, const json_t *json,
                                const nm_path *path) {
    if (!json || json_is_null(json))
        return true;
    if (input->socket.type != NM_CLOSURE)
        return nm_fail_at(document->ctx, path, NM_WRONG_TYPE, "Only a closure can have a contract, but '%s' is %s.",
                          input->name, nm_types[input->socket.type].name);
    return (input->contract = find_contract(document, json, path)) != NULL;
}

bool nm_read_contracts(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    if (group->is_template && nm_builtin_contract(group->name))
        return nm_fail_at(document->ctx, NM_KEY(path, "template"), NM_INVALID_DOCUMENT,
                          "The contract '%s' is built in. Give the template another name.", group->name);
    for (int i = 0; i < group->input_count; i++) {
        const json_t *entry = json_array_get(json_object_get(json, "inputs"), i);
        const nm_path *at = NM_INDEX(NM_KEY(path, "inputs"), i);
        NM_TRY(read_input_contract(document, &group->inputs[i], json_object_get(entry, "contract"),
                                   NM_KEY(at, "contract")) &&
               nm_member_bool(document->ctx, &group->inputs[i].optional, entry, "optional", at));
        if (group->inputs[i].optional && !group->is_template)
            return nm_fail_at(document->ctx, NM_KEY(at, "optional"), NM_INVALID_DOCUMENT,
                              "Only an input of a template can be optional.");
    }
    for (int i = 0; i < group->output_count; i++) {
        const json_t *entry = json_array_get(json_object_get(json, "outputs"), i);
        const char *key = json_object_get(entry, "contract") ? "contract" : "optional";
        if (json_object_get(entry, key))
            return nm_fail_at(document->ctx, NM_KEY(NM_INDEX(NM_KEY(path, "outputs"), i), key), NM_INVALID_DOCUMENT,
                              "'%s' is for inputs only.", key);
    }
    return true;
}

// They follow the group's own inputs.
static bool add_inputs(const nm_document *document, nm_group *group, const nm_group *contract) {
    nm_parameter *inputs =
        NM_ARENA_NEW(document->ctx, document->arena, nm_parameter, group->input_count + contract->input_count);
    NM_TRY(inputs);
    group->inputs = memcpy(inputs, group->inputs, (size_t)group->input_count * sizeof *inputs);
    for (int i = 0; i < contract->input_count; i++) {
        if (nm_contract_match(contract, &contract->inputs[i], inputs, group->input_count) < 0)
            inputs[group->input_count++] = contract->inputs[i];
    }
    return nm_allows(document->ctx, NM_LIMIT_SOCKETS, group->input_count) ||
           nm_refuse(document->ctx, NM_LIMIT_SOCKETS, "With those of '%s', the group has %d inputs.", contract->name,
                     group->input_count);
}

static bool read_implements(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = document->ctx;
    const json_t *names = NULL;
    NM_TRY(nm_document_list(document, &names, json, "implements", path));
    group->implemented = NM_ARENA_NEW(ctx, document->arena, const nm_group *, (int64_t)json_array_size(names));
    NM_TRY(group->implemented);
    for (size_t i = 0; i < json_array_size(names); i++) {
        const nm_path *at = NM_INDEX(NM_KEY(path, "implements"), i);
        const nm_group *contract = find_contract(document, json_array_get(names, i), at);
        NM_TRY(contract && nm_poll(ctx));
        if (group->is_template && contract->is_template)
            return nm_fail_at(ctx, at, NM_INVALID_DOCUMENT,
                              "A template can implement only built-in contracts, but '%s' is a template too.",
                              contract->name);
        if (!add_inputs(document, group, contract) || !nm_check_implementation(ctx, contract, group))
            return nm_blame_path(ctx, at);
        group->implemented[group->implemented_count++] = contract;
    }
    return true;
}

bool nm_complete_template(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    return !group->is_template || read_implements(document, group, json, path);
}

bool nm_complete_implementation(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    return group->is_template || read_implements(document, group, json, path);
}

static bool read_default(const nm_document *document, nm_parameter *input, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = document->ctx;
    bool is_unset = !json || json_is_null(json);
    if (is_unset && (input->socket.list || !input->contract || !input->contract->is_template))
        return true;
    json_auto_t *literal = is_unset ? json_pack("{ss}", "group", input->contract->name) : json_incref((json_t *)json);
    NM_TRY((input->socket.list ? nm_document_list_literal : nm_document_literal)(document, &input->initial,
                                                                                 input->socket.type, literal, path));
    NM_TRY(nm_check_argument(ctx, input, &input->initial) || nm_blame_path(ctx, path));
    size_t flags = JSON_COMPACT | JSON_SORT_KEYS;
    size_t size = json_dumpb(literal, NULL, 0, flags);
    char *text = NM_ARENA_NEW(ctx, document->arena, char, (int64_t)size + 1);
    input->function_default = text;
    return text && json_dumpb(literal, text, size, flags) == size;
}

static bool read_defaults(const nm_document *document, nm_parameter *parameters, const json_t *entries,
                          const nm_path *path) {
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *json = json_object_get(json_array_get(entries, i), "default");
        if (parameters[i].socket.type == NM_CLOSURE)
            NM_TRY(read_default(document, &parameters[i], json, NM_KEY(NM_INDEX(path, i), "default")));
    }
    return true;
}

bool nm_read_function_defaults(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    return read_defaults(document, group->inputs, json_object_get(json, "inputs"), NM_KEY(path, "inputs")) &&
           read_defaults(document, group->outputs, json_object_get(json, "outputs"), NM_KEY(path, "outputs"));
}

bool nm_inherit_function_defaults(const nm_document *document, nm_group *group, const json_t *json,
                                  const nm_path *path) {
    (void)path;
    // add_inputs kept the contracts' order, and a copy has the very name of its original.
    int next = (int)json_array_size(json_object_get(json, "inputs"));
    for (int i = 0; i < group->implemented_count; i++) {
        const nm_group *contract = group->implemented[i];
        for (int j = 0; j < contract->input_count && next < group->input_count; j++) {
            if (group->inputs[next].name == contract->inputs[j].name)
                group->inputs[next++] = contract->inputs[j];
        }
    }
    return nm_poll(document->ctx);
}
