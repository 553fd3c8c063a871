// The ports of nodes that run a group or a function, and so take after its interface.
#include "core/graph/closure.h"
#include "proto/graph/document.h"

// Appends to the ports that the node's type declares.
static bool borrow(const nm_document *document, nm_port **ports, int *count, const nm_parameter *parameters,
                   int parameter_count) {
    nm_port *all = NM_ARENA_NEW(document->ctx, document->arena, nm_port, *count + parameter_count);
    NM_TRY(all);
    for (int i = 0; i < *count; i++)
        all[i] = (*ports)[i];
    for (int i = 0; i < parameter_count; i++)
        all[(*count)++] = nm_port_for(&parameters[i]);
    *ports = all;
    return true;
}

static bool borrow_interface(const nm_document *document, nm_node *node) {
    const nm_group *group = node->group;
    return borrow(document, &node->inputs, &node->input_count, group->inputs, group->input_count) &&
           borrow(document, &node->outputs, &node->output_count, group->outputs, group->output_count);
}

static bool read_callee(const nm_document *document, nm_node *node, const json_t *json, const nm_path *path) {
    int index = 0;
    NM_TRY(nm_document_group(document, &index, json_object_get(json, "group"), NM_KEY(path, "group")));
    node->group = &document->graph->groups[index];
    return borrow_interface(document, node);
}

static nm_port list_port(const nm_parameter *member) {
    nm_port port = nm_port_for(member);
    port.list = true;
    port.initial = NULL;
    return port;
}

// Iterators and generators are lists outside. The outputs are the returned iterators, the generators, and the returned
// parameters.
static bool adapt_to_list_loop(const nm_document *document, nm_node *node, const nm_path *path) {
    const nm_group *group = node->group;
    nm_port *iterations = &node->inputs[0];
    nm_port *output = node->outputs =
        NM_ARENA_NEW(document->ctx, document->arena, nm_port, group->input_count + group->output_count);
    NM_TRY(output);
    for (int i = 0; i < group->input_count; i++) {
        const nm_parameter *input = &group->inputs[i];
        nm_port *port = &node->inputs[1 + i];
        port->hidden = input->hidden;
        if (!input->iterator)
            continue;
        iterations->hidden = true;
        *port = list_port(input);
        if (input->returned)
            *output++ = *port;
    }
    for (int i = 0; i < group->output_count; i++) {
        if (group->outputs[i].socket.list && !group->outputs[i].many)
            return nm_fail_at(document->ctx, NM_KEY(path, "group"), NM_WRONG_TYPE,
                              "The generator '%s' is declared as a list. Give it its members' type, and \"many\": true "
                              "to append a whole list.",
                              group->outputs[i].name);
        *output++ = list_port(&group->outputs[i]);
    }
    for (int i = 0; i < group->input_count; i++) {
        if (group->inputs[i].returned && !group->inputs[i].iterator)
            *output++ = nm_port_for(&group->inputs[i]);
    }
    node->output_count = (int)(output - node->outputs);
    return true;
}

static bool read_reassigned(const nm_document *document, nm_node *node, const nm_group *group, const json_t *json,
                            const nm_path *path) {
    const char *name = json_string_value(json);
    NM_TRY(nm_expect(document->ctx, json, JSON_STRING, path));
    node->parameter = nm_parameter_find(group->inputs, group->input_count, name);
    bool is_known = node->parameter >= 0;
    if (is_known && !group->inputs[node->parameter].iterator) {
        node->inputs[0].type = group->inputs[node->parameter].socket.type;
        node->inputs[0].list = group->inputs[node->parameter].socket.list;
        return true;
    }
    nm_suggestion suggestion = {name};
    for (int i = 0; i < group->input_count; i++)
        nm_suggestion_offer(&suggestion, group->inputs[i].iterator ? NULL : group->inputs[i].name);
    return nm_fail_at(document->ctx, path, NM_UNKNOWN_SOCKET, "%s has no parameter '%s' to reassign%s.%s", group->name,
                      name, is_known ? ": that is an iterator" : "", nm_suggestion_text(&suggestion));
}

static nm_group *signature_for(const nm_document *document, nm_node *node) {
    nm_group *signature = NM_ARENA_NEW(document->ctx, document->arena, nm_group, 1);
    NM_TRY(signature);
    signature->graph = document->graph;
    signature->name = node->place.node;
    node->group = signature;
    return signature;
}

static bool check_signature_keys(nm_ctx *ctx, const json_t *entries, const char *const *keys, const nm_path *path) {
    for (size_t i = 0; i < json_array_size(entries); i++)
        NM_TRY(nm_expect_keys(ctx, json_array_get(entries, i), keys, NM_INDEX(path, i)));
    return true;
}

static bool read_signature(const nm_document *document, nm_node *node, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = document->ctx;
    const json_t *inputs = json_object_get(json, "inputs");
    nm_group *signature = signature_for(document, node);
    NM_TRY(signature && nm_expect_keys(ctx, json, NM_NAMES("inputs", "outputs"), path) &&
           check_signature_keys(ctx, inputs, NM_NAMES("name", "type", "description", "optional"),
                                NM_KEY(path, "inputs")) &&
           check_signature_keys(ctx, json_object_get(json, "outputs"), NM_NAMES("name", "type", "description"),
                                NM_KEY(path, "outputs")) &&
           nm_read_interface(document, signature, json, path));
    for (int i = 0; i < signature->input_count; i++)
        NM_TRY(nm_member_bool(ctx, &signature->inputs[i].optional, json_array_get(inputs, i), "optional",
                              NM_INDEX(NM_KEY(path, "inputs"), i)));
    return borrow_interface(document, node);
}

static nm_parameter *parameters_of(const nm_document *document, const nm_port *ports, int count) {
    nm_parameter *parameters = NM_ARENA_NEW(document->ctx, document->arena, nm_parameter, count);
    for (int i = 0; parameters && i < count; i++)
        parameters[i] = (nm_parameter){.name = ports[i].label,
                                       .socket = {ports[i].id, ports[i].type, .field = true},
                                       .initial = nm_value_default(ports[i].type)};
    return parameters;
}

bool nm_sign_with_ports(const nm_document *document, nm_node *node, const nm_port *inputs, int input_count,
                        const nm_port *outputs, int output_count) {
    nm_group *signature = signature_for(document, node);
    NM_TRY(signature);
    signature->inputs = parameters_of(document, inputs, input_count);
    signature->input_count = input_count;
    signature->outputs = parameters_of(document, outputs, output_count);
    signature->output_count = output_count;
    return signature->inputs && signature->outputs;
}

bool nm_read_borrowed_ports(const nm_document *document, nm_node *node, const nm_group *group, const json_t *json,
                            const nm_path *path) {
    static const nm_port index = {.id = "Index", .label = "Index", .type = NM_INT};
    switch (node->type->role) {
    case NM_ROLE_GROUP_INPUT:
        return borrow(document, &node->outputs, &node->output_count, group->inputs, group->input_count);
    case NM_ROLE_GROUP_OUTPUT:
        return borrow(document, &node->inputs, &node->input_count, group->outputs, group->output_count);
    case NM_ROLE_GROUP:
    case NM_ROLE_LOOP:
    case NM_ROLE_GEOMETRY_LOOP:
        return read_callee(document, node, json, path);
    case NM_ROLE_LIST_LOOP:
        return read_callee(document, node, json, path) && adapt_to_list_loop(document, node, path);
    case NM_ROLE_REASSIGN:
        return read_reassigned(document, node, group, json_object_get(json, "parameter"), NM_KEY(path, "parameter"));
    case NM_ROLE_BIND_FUNCTION:
        return nm_read_bindings(document, node, json, path);
    case NM_ROLE_EVALUATE_FUNCTION:
        return read_signature(document, node, json_object_get(json, "signature"), NM_KEY(path, "signature"));
    case NM_ROLE_EVALUATE_CLOSURE:
        return nm_sign_with_ports(document, node, node->inputs + 1, node->input_count - 1, node->outputs,
                                  node->output_count);
    case NM_ROLE_CLOSURE_TO_LIST:
        return nm_sign_with_ports(document, node, &index, 1, node->outputs, node->output_count);
    default:
        return true;
    }
}
