// Reads the sources of a group's node inputs and of its outputs.
#include "core/graph/muting.h"
#include "proto/graph/document.h"

#include <string.h>

typedef struct linker {
    const nm_document *document;
    nm_ctx *ctx;
    nm_group *group;
    const nm_port *inputs; // the group's
    const json_t *node_indices;
} linker;

static bool is_link(const json_t *json) {
    return json_object_get(json, "node") || json_object_get(json, "input");
}

// `owner` and `noun` make the message: "Grid has no input 'x'".
static bool find_port(nm_ctx *ctx, int *index, const nm_port *ports, int count, const char *name, const char *owner,
                      const char *noun, const nm_path *path) {
    *index = nm_port_find(ports, count, name);
    if (*index >= 0)
        return true;
    nm_suggestion suggestion = {name};
    bool unavailable = false;
    for (int i = 0; i < count; i++) {
        if (!nm_port_is_available(&ports[i])) {
            unavailable |= strcmp(ports[i].id, name) == 0 || strcmp(ports[i].label, name) == 0;
            continue;
        }
        nm_suggestion_offer(&suggestion, ports[i].id);
        if (*index != NM_AMBIGUOUS_PORT)
            nm_suggestion_offer(&suggestion, ports[i].label);
    }
    return nm_fail_at(ctx, path, NM_UNKNOWN_SOCKET, "%s has %s %s '%s'%s.%s", owner,
                      *index == NM_AMBIGUOUS_PORT ? "more than one" : "no", noun, name,
                      unavailable ? " under its present settings" : "", nm_suggestion_text(&suggestion));
}

static const char *title(const nm_node *node) {
    if (!node->type)
        return "The muted node";
    return node->type->role == NM_ROLE_GROUP ? node->group->name : node->type->label;
}

static bool read_output_socket(const linker *link, int *index, const nm_node *node, nm_type wanted, const json_t *json,
                               const nm_path *path) {
    const char *name = json_string_value(json);
    double position = json_number_value(json);
    NM_TRY(!json || name || nm_expect(link->ctx, json, JSON_INTEGER, path));
    if (nm_is_muted_unknown(node))
        *index = (int)wanted;
    else if (name)
        *index = nm_port_find(node->outputs, node->output_count, name);
    else
        *index = position >= 0 && position < node->output_count && position == floor(position)
                     ? nm_port_at_position(node->outputs, node->output_count, (int64_t)position)
                     : -1;
    if (*index >= 0 || !node->type)
        return true;
    if (name)
        return find_port(link->ctx, index, node->outputs, node->output_count, name, title(node), "output", path);
    return nm_fail_at(link->ctx, path, NM_UNKNOWN_SOCKET, "%s has no output at position %g.", title(node), position);
}

static bool read_link(const linker *link, nm_origin *origin, nm_type type, const json_t *json, const nm_path *path) {
    const char *input = NULL;
    const char *id = NULL;
    bool muted = false;
    bool from_input = json_object_get(json, "input") != NULL;
    const char *key = from_input ? "input" : "node";
    NM_TRY(nm_expect_keys(link->ctx, json, from_input ? NM_NAMES("input", "mute") : NM_NAMES("node", "socket", "mute"),
                          path) &&
           nm_expect(link->ctx, json_object_get(json, key), JSON_STRING, NM_KEY(path, key)) &&
           nm_member_string(link->ctx, from_input ? &input : &id, json, key, path) &&
           nm_member_bool(link->ctx, &muted, json, "mute", path));
    if (muted)
        return true;
    if (from_input) {
        origin->kind = NM_FROM_INPUT;
        return find_port(link->ctx, &origin->index, link->inputs, link->group->input_count, input, link->group->name,
                         "input", NM_KEY(path, key));
    }
    const json_t *index = json_object_get(link->node_indices, id);
    if (!index)
        return nm_fail_at(link->ctx, NM_KEY(path, key), NM_UNKNOWN_NODE, "%s has no node '%s'.%s", link->group->name,
                          id, nm_suggest_key(&(nm_suggestion){id}, link->node_indices));
    *origin = (nm_origin){NM_FROM_NODE, (int)json_integer_value(index)};
    nm_node *node = &link->group->nodes[origin->index];
    node->linked = true;
    NM_TRY(
        read_output_socket(link, &origin->socket, node, type, json_object_get(json, "socket"), NM_KEY(path, "socket")));
    if (node->type && origin->socket >= 0)
        node->outputs[origin->socket].linked = true;
    if (node->type && node->type->role == NM_ROLE_GROUP_INPUT)
        *origin = (nm_origin){NM_FROM_INPUT, origin->socket};
    return true;
}

// A reroute has no type to read a literal by, so the literal's shape decides.
static nm_type type_by_shape(const json_t *json) {
    if (json_is_array(json))
        return json_array_size(json) == 4 ? NM_COLOR : NM_VECTOR;
    if (json_is_boolean(json))
        return NM_BOOL;
    return json_is_string(json) ? NM_STRING : NM_FLOAT;
}

static bool read_port_literal(const linker *link, nm_value *out, const nm_port *port, const json_t *json,
                              const nm_path *path) {
    if (nm_is_untyped_binding(port))
        return nm_read_untyped_literal(link->document, out, json, path);
    nm_type type = port->type ? port->type : type_by_shape(json);
    bool is_list = port->list || (port->declared && port->declared->dynamic && nm_is_list_literal(type, json));
    return (is_list ? nm_document_list_literal : nm_document_literal)(link->document, out, type, json, path);
}

static bool read_source(const linker *link, nm_port *port, const json_t *json, const nm_path *path) {
    nm_arena *arena = link->document->arena;
    nm_origin *origin = &port->origin;
    nm_type type = port->type;
    if (json_is_null(json))
        return true;
    NM_TRY(nm_poll(link->ctx));
    const json_t *unlinked = json_object_get(json, "unlinked");
    // No literal of these types is an object, so that one is a misspelt link.
    bool must_be_link = json_is_object(json) && !unlinked && !nm_is_untyped_binding(port) &&
                        (type == NM_STRING || !nm_type_is_counted(type));
    if (must_be_link || is_link(json)) {
        NM_TRY(read_link(link, origin, type, json, path));
    } else {
        const json_t *literal = unlinked ? unlinked : json;
        nm_value *value = NM_ARENA_NEW(link->ctx, arena, nm_value, 1);
        NM_TRY(value && read_port_literal(link, value, port, literal, unlinked ? NM_KEY(path, "unlinked") : path));
        *origin = (nm_origin){unlinked ? NM_FROM_UNLINKED : NM_FROM_LITERAL, .literal = value};
        if (type != NM_MENU)
            return true;
    }
    char pointer[sizeof(((nm_error *)NULL)->pointer)];
    nm_path_format(pointer, sizeof pointer, path);
    origin->pointer = nm_arena_string(link->ctx, arena, pointer);
    return origin->pointer != NULL;
}

// Appends a port for each source. One source may stand without the array.
static bool read_multi_input(const linker *link, nm_node *node, int index, const json_t *json, const nm_path *path) {
    size_t count = json_is_array(json) ? json_array_size(json) : 1;
    nm_port *ports = NM_ARENA_NEW(link->ctx, link->document->arena, nm_port, node->input_count + (int64_t)count);
    NM_TRY(ports);
    for (int i = 0; i < node->input_count; i++)
        ports[i] = node->inputs[i];
    node->inputs = ports;
    for (size_t i = 0; i < count; i++) {
        nm_port *port = &ports[node->input_count];
        *port = ports[index];
        NM_TRY(read_source(link, port, json_is_array(json) ? json_array_get(json, i) : json,
                           json_is_array(json) ? NM_INDEX(path, i) : path));
        if (port->origin.kind != NM_FROM_DEFAULT) {
            node->input_count++;
            node->link_count++;
        }
    }
    return true;
}

static bool read_input(const linker *link, nm_node *node, int index, const json_t *json, const nm_path *path) {
    nm_port *port = &node->inputs[index];
    if (port->origin.kind != NM_FROM_DEFAULT)
        return nm_fail_at(link->ctx, path, NM_INVALID_DOCUMENT, "The input '%s' is given twice.", port->label);
    if (port->declared->multi)
        return read_multi_input(link, node, index, json, path);
    if (!is_link(json_array_get(json, 0)))
        return read_source(link, port, json, path);
    if (node->type && json_array_size(json) > 1)
        return nm_fail_at(link->ctx, path, NM_WRONG_TYPE, "The input '%s' takes one link, but is given %zu.",
                          port->label, json_array_size(json));
    return read_source(link, port, json_array_get(json, 0), NM_INDEX(path, 0));
}

static bool read_inputs_in_order(const linker *link, nm_node *node, const json_t *json, const nm_path *path) {
    int declared = node->input_count;
    // A node whose only input takes many sources may list them directly.
    if (declared == 1 && node->inputs[0].declared->multi && !json_is_array(json_array_get(json, 0)))
        return read_multi_input(link, node, 0, json, path);
    for (size_t i = 0; i < json_array_size(json); i++) {
        int index = nm_port_at_position(node->inputs, declared, (int64_t)i);
        const json_t *source = json_array_get(json, i);
        if (index < 0)
            return !node->type ||
                   nm_fail_at(link->ctx, NM_INDEX(path, i), NM_UNKNOWN_SOCKET,
                              "%s has only %zu inputs, but is given %zu.", title(node), i, json_array_size(json));
        NM_TRY(read_input(link, node, index, source, NM_INDEX(path, i)));
    }
    return true;
}

static bool read_inputs_by_name(const linker *link, nm_node *node, const json_t *json, const nm_path *path) {
    int declared = node->input_count;
    const char *name = NULL;
    const json_t *source = NULL;
    json_object_foreach ((json_t *)json, name, source) {
        int index = 0;
        NM_TRY(nm_poll(link->ctx));
        if (!node->type && nm_port_find(node->inputs, declared, name) < 0)
            continue;
        NM_TRY(find_port(link->ctx, &index, node->inputs, declared, name, title(node), "input", NM_KEY(path, name)) &&
               read_input(link, node, index, source, NM_KEY(path, name)));
    }
    return true;
}

// Gives a muted node of unknown type a port for the source if it is a link; of a multi-input's, for the first.
static bool keep_link(const linker *link, nm_node *node, const json_t *json, const nm_path *path) {
    const json_t *source = json_is_array(json) ? json_array_get(json, 0) : json;
    nm_port *port = &node->inputs[node->input_count];
    NM_TRY(!is_link(source) || read_source(link, port, source, source == json ? path : NM_INDEX(path, 0)));
    node->input_count += port->origin.kind != NM_FROM_DEFAULT;
    return true;
}

static bool read_links_only(const linker *link, nm_node *node, const json_t *json, const nm_path *path) {
    size_t count = json_array_size(json) + json_object_size(json);
    NM_AUTO const char **names = nm_sorted_keys(link->ctx, json_is_object(json) ? json : NULL);
    node->inputs = NM_ARENA_NEW(link->ctx, link->document->arena, nm_port, (int64_t)count);
    NM_TRY(names && node->inputs);
    for (size_t i = 0; i < count; i++) {
        NM_TRY(json_is_array(json) ? keep_link(link, node, json_array_get(json, i), NM_INDEX(path, i))
                                   : keep_link(link, node, json_object_get(json, names[i]), NM_KEY(path, names[i])));
    }
    return true;
}

static bool read_sources(const linker *link, nm_node *node, const json_t *json, const nm_path *path) {
    if ((node->problem && !node->muted) || !json || json_is_null(json))
        return true;
    NM_TRY(json_is_array(json) || nm_expect(link->ctx, json, JSON_OBJECT, path));
    if (nm_is_muted_unknown(node))
        return read_links_only(link, node, json, path);
    return (json_is_array(json) ? read_inputs_in_order : read_inputs_by_name)(link, node, json, path);
}

static bool read_inputs(const linker *link, nm_node *node, const json_t *json, const nm_path *path) {
    NM_TRY(read_sources(link, node, json, path));
    if (node->muted && node->type)
        nm_mute_choose_inputs(node);
    bool active_output = node->type && node->type->role == NM_ROLE_GROUP_OUTPUT && node->settings[0].as.i;
    for (int i = 0; active_output && i < node->input_count; i++) {
        if (node->inputs[i].origin.kind != NM_FROM_DEFAULT)
            link->group->outputs[i].origin = node->inputs[i].origin;
    }
    return true;
}

static bool read_output(const linker *link, nm_parameter *output, const json_t *json, const nm_path *path) {
    const json_t *value = json_object_get(json, "value");
    const json_t *condition = json_object_get(json, "condition");
    nm_port value_port = nm_port_for_value(output);
    nm_port condition_port = nm_port_for_condition(output);
    NM_TRY((!value || read_source(link, &value_port, value, NM_KEY(path, "value"))) &&
           (!condition || read_source(link, &condition_port, condition, NM_KEY(path, "condition"))));
    output->origin = value_port.origin;
    output->condition = condition_port.origin;
    return true;
}

bool nm_read_links(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = document->ctx;
    const json_t *nodes = json_object_get(json, "nodes");
    json_auto_t *node_indices = nm_index_keys(ctx, nodes);
    const linker link = {document, ctx, group,
                         nm_ports_of_interface(ctx, document->arena, group->inputs, group->input_count), node_indices};
    NM_TRY(node_indices && link.inputs);
    nm_node *node = group->nodes;
    const char *id = NULL;
    const json_t *index = NULL;
    json_object_foreach (node_indices, id, index) {
        const json_t *member = json_object_get(nodes, id);
        const nm_path *at = NM_KEY(NM_KEY(NM_KEY(path, "nodes"), id), "inputs");
        if (!nm_poll(ctx) || !read_inputs(&link, node, json_object_get(member, "inputs"), at))
            return nm_blame(ctx, &node->place);
        node++;
    }
    for (int i = 0; i < group->output_count; i++)
        NM_TRY(read_output(&link, &group->outputs[i], json_array_get(json_object_get(json, "outputs"), i),
                           NM_INDEX(NM_KEY(path, "outputs"), i)));
    return true;
}
