// Giving a node its ports, and finding them by the names that documents use.
#pragma once

#include "core/graph/graph.h"

// One entry of a node's item list.
typedef struct nm_item {
    const char *name; // or NULL
    nm_type type;     // or NM_NONE
    nm_domain domain;
} nm_item;

// From the node's type and settings. `items` has an array for each setting that is an item list, as long as the
// setting's value says. The names in it must live as long as the arena.
NM_CHECKED bool nm_ports_declare(nm_ctx *ctx, nm_arena *arena, nm_node *node, nm_item *const *items);
// The port that a caller has for an input or an output of a group, and one for each of them.
nm_port nm_port_for(const nm_parameter *parameter);
NM_CHECKED nm_port *nm_ports_of_interface(nm_ctx *ctx, nm_arena *arena, const nm_parameter *parameters, int count);

// Inside a group, what reads an output's value, and a generator's condition.
nm_port nm_port_for_value(const nm_parameter *output);
nm_port nm_port_for_condition(const nm_parameter *output);

// Whether documents can name it.
bool nm_port_is_available(const nm_port *port);
// By identifier, or by a label that only one has; among the available ports, and a node's own before those of its
// group, which `group.NAME` names. Negative if there is none.
enum { NM_NO_PORT = -1, NM_AMBIGUOUS_PORT = -2 };
int nm_port_find(const nm_port *ports, int count, const char *name);
int nm_port_at_position(const nm_port *ports, int count, int64_t position);
