#include "proto/catalogue.h"

#include "core/graph/contract.h"
#include "core/graph/registry.h"
#include "proto/describe_functions.h"

#include <string.h>

static json_t *describe_flags(const nm_setting *setting) {
    json_t *initial = json_array();
    for (int i = 0; i < setting->options.count; i++) {
        if (setting->initial.i >> i & 1)
            json_array_append_new(initial, json_string(setting->options.names[i]));
    }
    return json_pack("{ss ss so so}", "name", setting->name, "type", "flags", "default", initial, "options",
                     nm_describe_options(&setting->options));
}

static json_t *describe_setting(const nm_setting *setting) {
    if (setting->is_item_list)
        return json_pack("{ss ss si}", "name", setting->name, "type", "items", "default_count", setting->initial.i);
    if (setting->type == NM_OPAQUE)
        return json_pack("{ss ss}", "name", setting->name, "type", setting->name);
    if (setting->options.count > 0 && setting->type == NM_INT)
        return describe_flags(setting);
    if (setting->options.count > 0)
        return json_pack("{ss ss ss? so}", "name", setting->name, "type", "enum", "default",
                         setting->options.names[setting->initial.i], "options", nm_describe_options(&setting->options));
    NM_AUTO_VALUE initial = nm_setting_initial(setting);
    return json_pack("{ss ss so}", "name", setting->name, "type", nm_types[setting->type].name, "default",
                     nm_describe_value(&initial));
}

// Where a setting decides the socket's type, this is the type under that setting's default.
static nm_type initial_type(const nm_node_type *node, const nm_socket *socket) {
    for (int i = 0; socket->type_from && i < node->settings.count; i++) {
        if (strcmp(node->settings.at[i].name, socket->type_from) == 0)
            return (nm_type)node->settings.at[i].initial.i;
    }
    return socket->type;
}

static bool is_function(const nm_node_type *node) {
    return node->kernel || node->pick_kernel || node->regroups;
}

// False is left out.
static json_t *flag(bool holds) {
    return holds ? json_true() : NULL;
}

static json_t *describe_socket(const nm_node_type *node, const nm_socket *socket) {
    nm_type type = nm_types[initial_type(node, socket)].socket_type;
    return json_pack("{ss ss ss* ss* ss* ss* so* so*}", "identifier", socket->id, "label",
                     socket->label ? socket->label : socket->id, "type",
                     nm_types[type ? type : initial_type(node, socket)].name, "type_from", socket->type_from, "when",
                     socket->when, "for_each", socket->items, "list", flag(socket->list), "dynamic",
                     flag(socket->dynamic || is_function(node)));
}

static json_t *describe_input(const nm_node_type *node, const nm_socket *socket) {
    json_t *json = describe_socket(node, socket);
    nm_type type = initial_type(node, socket);
    if (socket->implicit) {
        json_object_set_new(json, "default_input", json_string(nm_implicit_names[socket->implicit]));
    } else if (socket->type == NM_STRING && !socket->list && socket->initial.block) {
        json_object_set_new(json, "default", json_string(socket->initial.block));
    } else if (type != NM_NONE) {
        NM_AUTO_VALUE initial = nm_socket_initial(socket, type);
        json_object_set_new(json, "default", nm_describe_value(&initial));
    }
    if (socket->options.count > 0)
        json_object_set_new(json, "items", nm_describe_options(&socket->options));
    if (socket->field || socket->dynamic || is_function(node))
        json_object_set_new(json, "field", json_true());
    if (socket->multi)
        json_object_set_new(json, "multi", json_true());
    return json;
}

static json_t *describe_node(const nm_node_type *node) {
    json_t *settings = json_array();
    for (int i = 0; i < node->settings.count; i++)
        json_array_append_new(settings, node->settings.at[i].paired ? NULL : describe_setting(&node->settings.at[i]));
    json_t *inputs = json_array();
    for (int i = 0; i < node->inputs.count; i++)
        json_array_append_new(inputs, describe_input(node, &node->inputs.at[i]));
    json_t *outputs = json_array();
    for (int i = 0; i < node->outputs.count; i++)
        json_array_append_new(outputs, describe_socket(node, &node->outputs.at[i]));
    return json_pack("{ss ss? ss? ss* ss* so so so}", "type", node->name, "label", node->label, "description",
                     node->description, "difference", node->difference, "paired_with", node->pair, "settings", settings,
                     "inputs", inputs, "outputs", outputs);
}

json_t *nm_catalogue(void) {
    json_t *nodes = json_array();
    for (int i = 0; i < nm_node_type_count(); i++)
        json_array_append_new(nodes, describe_node(nm_node_type_at(i)));
    json_t *contracts = json_array();
    for (int i = 0; i < NM_BUILTIN_CONTRACT_COUNT; i++)
        json_array_append_new(contracts, nm_describe_contract(&nm_builtin_contracts[i]));
    return json_pack("{so so}", "nodes", nodes, "contracts", contracts);
}
