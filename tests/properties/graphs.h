// A random graph around one node.
#pragma once

#include "core/graph/node_type.h"

#include <jansson.h>

// The node's inputs are literals, fields and other nodes. Its outputs reach the result, and so do their values on a
// geometry where they can be fields.
json_t *graph_around(const nm_node_type *type, int mode);
