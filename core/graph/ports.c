#include "core/graph/ports.h"

#include <stdio.h>
#include <string.h>

typedef struct expansion {
    nm_ctx *ctx;
    nm_arena *arena;
    const nm_node *node;
    nm_item *const *items;
} expansion;

static int item_count(const nm_node *node, const char *list) {
    return node->settings[nm_setting_find(node->type, list)].as.i;
}

static const nm_item *items_of(const expansion *from, const char *list) {
    return from->items[nm_setting_find(from->node->type, list)];
}

static bool name_item_port(const expansion *from, nm_port *port, int position) {
    const nm_item *item = &items_of(from, port->declared->items)[position];
    char id[64];
    (void)snprintf(id, sizeof id, "%s%d", port->declared->id, position);
    port->id = nm_arena_string(from->ctx, from->arena, id);
    NM_TRY(port->id);
    port->label = item->name ? item->name : port->id + strlen(port->declared->id);
    port->domain = item->domain;
    if (!port->declared->type && !port->declared->type_from)
        port->type = item->type;
    return true;
}

static bool list_menu_items(const expansion *from, nm_port *port) {
    int count = item_count(from->node, port->declared->options_from);
    const nm_item *items = items_of(from, port->declared->options_from);
    const char **names = NM_ARENA_NEW(from->ctx, from->arena, const char *, count);
    nm_value *first = NM_ARENA_NEW(from->ctx, from->arena, nm_value, 1);
    NM_AUTO int32_t *ids = NM_NEW(from->ctx, int32_t, count);
    NM_TRY(names && first && ids);
    for (int i = 0; i < count; i++) {
        names[i] = items[i].name;
        if (!names[i] || !names[i][0])
            return nm_fail(from->ctx, NM_INVALID_DOCUMENT, "Item %d of the menu needs a name.", i);
        ids[i] = nm_menu_id(names[i]);
        for (int other = 0; other < i; other++) {
            if (ids[other] == ids[i])
                return nm_fail(from->ctx, NM_INVALID_DOCUMENT,
                               "The menu items '%s' and '%s' cannot be told apart: rename one.", names[other],
                               names[i]);
        }
    }
    *first = nm_menu_value(count ? names[0] : "");
    port->menu = (nm_options){names, count};
    port->initial = first;
    return true;
}

static nm_port *expand(const expansion *from, nm_sockets sockets, int *count) {
    *count = 0;
    for (int i = 0; i < sockets.count; i++)
        *count += sockets.at[i].items ? item_count(from->node, sockets.at[i].items) : 1;
    nm_port *ports = NM_ARENA_NEW(from->ctx, from->arena, nm_port, *count);
    NM_TRY(ports);
    nm_port *port = ports;
    for (const nm_socket *socket = sockets.at; socket < sockets.at + sockets.count; socket++) {
        int repeats = socket->items ? item_count(from->node, socket->items) : 1;
        for (int position = 0; position < repeats; position++, port++) {
            *port = (nm_port){.declared = socket,
                              .id = socket->id,
                              .label = socket->label ? socket->label : socket->id,
                              .type = nm_socket_type(socket, from->node->type, from->node->settings),
                              .menu = socket->options,
                              .passes = -1,
                              .list = socket->list && !socket->dynamic};
            NM_TRY(!socket->items || name_item_port(from, port, position));
            NM_TRY(!socket->options_from || list_menu_items(from, port));
        }
    }
    return ports;
}

bool nm_ports_declare(nm_ctx *ctx, nm_arena *arena, nm_node *node, nm_item *const *items) {
    const expansion from = {ctx, arena, node, items};
    node->inputs = expand(&from, node->type->inputs, &node->input_count);
    node->outputs = expand(&from, node->type->outputs, &node->output_count);
    return node->inputs && node->outputs;
}

nm_port nm_port_for(const nm_parameter *parameter) {
    return (nm_port){.declared = &parameter->socket,
                     .id = parameter->socket.id,
                     .label = parameter->name,
                     .type = parameter->socket.type,
                     .initial = &parameter->initial,
                     .passes = -1,
                     .list = parameter->socket.list,
                     .borrowed = true};
}

nm_port *nm_ports_of_interface(nm_ctx *ctx, nm_arena *arena, const nm_parameter *parameters, int count) {
    nm_port *ports = NM_ARENA_NEW(ctx, arena, nm_port, count);
    for (int i = 0; ports && i < count; i++)
        ports[i] = nm_port_for(&parameters[i]);
    return ports;
}

nm_port nm_port_for_value(const nm_parameter *output) {
    nm_port port = nm_port_for(output);
    port.origin = output->origin;
    port.list |= output->many;
    port.initial = output->many ? NULL : port.initial;
    return port;
}

nm_port nm_port_for_condition(const nm_parameter *output) {
    static const nm_socket condition = {"condition", NM_BOOL, {.i = true}};
    return (nm_port){&condition, condition.id, condition.id, NM_BOOL, .origin = output->condition};
}

// A reroute's sockets have no type of their own.
bool nm_port_is_available(const nm_port *port) {
    return !port->hidden && (port->type != NM_NONE || !port->declared->when);
}

static int find_among(const nm_port *ports, int count, const char *name, bool borrowed) {
    int by_id = NM_NO_PORT;
    int by_label = NM_NO_PORT;
    for (int i = 0; i < count; i++) {
        if (ports[i].borrowed != borrowed || !nm_port_is_available(&ports[i]))
            continue;
        if (strcmp(ports[i].id, name) == 0)
            by_id = by_id == NM_NO_PORT ? i : NM_AMBIGUOUS_PORT;
        else if (strcmp(ports[i].label, name) == 0)
            by_label = by_label == NM_NO_PORT ? i : NM_AMBIGUOUS_PORT;
    }
    return by_id != NM_NO_PORT ? by_id : by_label;
}

int nm_port_find(const nm_port *ports, int count, const char *name) {
    static const char prefix[] = "group.";
    int found = find_among(ports, count, name, false);
    if (found == NM_NO_PORT)
        found = find_among(ports, count, name, true);
    if (found == NM_NO_PORT && strncmp(name, prefix, strlen(prefix)) == 0)
        found = find_among(ports, count, name + strlen(prefix), true);
    return found;
}

int nm_port_at_position(const nm_port *ports, int count, int64_t position) {
    for (int i = 0; i < count; i++) {
        if (nm_port_is_available(&ports[i]) && position-- == 0)
            return i;
    }
    return NM_NO_PORT;
}
