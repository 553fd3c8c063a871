// Nodes, settings and literals by chance, from the node types' own declarations.
#pragma once

#include "core/graph/graph.h"

#include <jansson.h>

// JSON null, which leaves a socket alone, for a type that has no literal.
json_t *literal_for(const nm_port *port);
// NULL leaves it at its default.
json_t *any_setting_or_mode(const nm_setting *setting);
// Adds a node without inputs under this id, and for the start of a zone its end too. `groups` are those it may call.
void add_any_node(json_t *nodes, const char *id, const json_t *groups);
// The name of one of an object's members, or NULL.
const char *any_key(const json_t *object);
