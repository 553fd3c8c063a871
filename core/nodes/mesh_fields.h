// For nodes whose outputs are values on one domain of a mesh. They are zero on other kinds of component.
#pragma once

#include "core/nodes/node.h"

typedef struct nm_mesh_query {
    const nm_mesh *mesh;
    nm_scope scope;         // the node's own domain, which has elements
    const nm_value *inputs; // the node's
    int output;
} nm_mesh_query;

// Gives a counted array on the scope.
typedef const void *nm_mesh_reader(nm_ctx *ctx, const nm_mesh_query *query);

// The whole of such a node, which has two inputs at most. Its outputs interpolate to the other domains.
NM_CHECKED bool nm_output_mesh_fields(nm_call *call, nm_domain domain, nm_mesh_reader *read);
// The same, but the first `confined` outputs are zero on the other domains.
NM_CHECKED bool nm_output_confined_fields(nm_call *call, nm_domain domain, nm_mesh_reader *read, int confined);
