// For functions of types that no kernel takes, such as strings.
#pragma once

#include "core/nodes/node.h"

enum { NM_MOST_ITEM_OUTPUTS = 2 };

// The node's `run` for single values. It has no scene.
typedef bool nm_item_function(nm_call *call);

// As nm_apply does for a kernel, makes the first `output_count` outputs from the first `input_count` inputs: lists if
// one of those is a list, else fields if one is a field, else single values.
NM_CHECKED bool nm_map_items(nm_call *call, nm_item_function *function, int input_count, int output_count);

// Defines `name`, which runs `function` that way on all of a node's sockets. These are declared `dynamic`.
#define NM_ITEMWISE(name, function)                                                                                    \
    static bool name(nm_call *call) {                                                                                  \
        return nm_map_items(call, function, call->node->input_count, call->node->output_count);                        \
    }
