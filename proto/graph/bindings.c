// Gives a Bind Function node a port for each value that it may bind.
#include "core/base/limits.h"
#include "core/fields/list.h"
#include "proto/graph/document.h"

#include <string.h>

static const nm_socket untyped = {.field = true, .dynamic = true};

// The node's own input, and room for `count` more.
static bool make_room(const nm_document *document, nm_node *node, int64_t count) {
    nm_port *ports = NM_ARENA_NEW(document->ctx, document->arena, nm_port, 1 + count);
    NM_TRY(ports);
    ports[0] = node->inputs[0];
    node->inputs = ports;
    return true;
}

static bool borrow_inputs(const nm_document *document, nm_node *node, const nm_group *group) {
    const nm_port *ports = nm_ports_of_interface(document->ctx, document->arena, group->inputs, group->input_count);
    nm_socket *sockets = NM_ARENA_NEW(document->ctx, document->arena, nm_socket, group->input_count);
    NM_TRY(ports && sockets && make_room(document, node, group->input_count));
    node->group = group;
    node->inputs[0].hidden = true;
    for (int i = 0; i < group->input_count; i++) {
        sockets[i] = group->inputs[i].socket;
        sockets[i].dynamic = sockets[i].field;
        node->inputs[node->input_count] = ports[i];
        node->inputs[node->input_count++].declared = &sockets[i];
    }
    return true;
}

// Which function arrives is not known yet, so the document's own words are all there is to go by.
static bool invent_inputs(const nm_document *document, nm_node *node, const json_t *inputs, const nm_path *path) {
    static const char prefix[] = "group.";
    size_t count = json_object_size(inputs);
    if (!nm_allows(document->ctx, NM_LIMIT_SOCKETS, (int64_t)count))
        return nm_refuse(document->ctx, NM_LIMIT_SOCKETS, "'inputs' has %zu entries.", count) ||
               nm_blame_path(document->ctx, NM_KEY(path, "inputs"));
    NM_AUTO const char **keys = nm_sorted_keys(document->ctx, inputs);
    NM_TRY(keys && make_room(document, node, (int64_t)count));
    for (const char **key = keys; *key; key++) {
        if (strcmp(*key, node->inputs[0].id) == 0)
            continue;
        const char *label = nm_arena_string(document->ctx, document->arena, *key);
        NM_TRY(label);
        const char *name = strncmp(label, prefix, strlen(prefix)) == 0 ? label + strlen(prefix) : label;
        node->inputs[node->input_count++] = (nm_port){&untyped, .id = label, .label = name, .passes = -1};
    }
    return true;
}

bool nm_read_bindings(const nm_document *document, nm_node *node, const json_t *json, const nm_path *path) {
    const json_t *name = json_object_get(json, "group");
    const json_t *inputs = json_object_get(json, "inputs");
    int index = 0;
    if (name && !json_is_null(name))
        return nm_document_group(document, &index, name, NM_KEY(path, "group")) &&
               borrow_inputs(document, node, &document->graph->groups[index]);
    if (!json_object_get(inputs, node->inputs[0].id) && !json_array_size(inputs))
        return nm_fail_at(document->ctx, path, NM_INVALID_DOCUMENT,
                          "Bind Function needs a 'group', or a 'Function' among its inputs.");
    return invent_inputs(document, node, json_is_object(inputs) ? inputs : NULL, path);
}

bool nm_is_untyped_binding(const nm_port *port) {
    return port->declared == &untyped;
}

// Whether the context failed only because the literal is not of the type that was tried. It then goes on.
static bool forgive(nm_ctx *ctx) {
    nm_error error = *nm_ctx_error(ctx);
    NM_TRY(error.code == NM_WRONG_TYPE || error.code == NM_OUT_OF_RANGE || error.code == NM_NOT_FOUND ||
           error.code == NM_INVALID_DOCUMENT || error.code == NM_INVALID_GEOMETRY);
    nm_ctx_recover(ctx, &error);
    return true;
}

static bool add_reading(const nm_document *document, nm_list **readings, nm_type type, bool is_list, const json_t *json,
                        const nm_path *path) {
    const json_t *first = is_list ? json_array_get(json, 0) : json;
    bool names_function = json_object_get(first, "group") || json_object_get(first, "graph");
    if (type == NM_CLOSURE && json_is_object(first) && !names_function)
        return true;
    nm_value value;
    if (!(is_list ? nm_read_list : nm_read_literal)(&document->reader, &value, type, json, path))
        return !(type == NM_CLOSURE && names_function) && forgive(document->ctx);
    return nm_list_append(document->ctx, readings, value);
}

bool nm_read_untyped_literal(const nm_document *document, nm_value *out, const json_t *json, const nm_path *path) {
    NM_AUTO nm_list *readings = nm_list_new(document->ctx, NM_NONE, 0);
    NM_TRY(readings);
    for (nm_type type = NM_FLOAT; type < NM_TYPE_COUNT; type++) {
        if (nm_types[type].name)
            NM_TRY(add_reading(document, &readings, type, false, json, path) &&
                   (!json_is_array(json) || add_reading(document, &readings, type, true, json, path)));
    }
    *out = NM_LIST_VALUE(NM_NONE, readings);
    return nm_arena_keep(document->ctx, document->arena, NM_TAKE(readings));
}
