// What the list and bundle nodes share.
#pragma once

#include "core/fields/list_fields.h"
#include "core/nodes/node.h"

// The type of the items, as a node's first setting.
#define NM_ITEM_TYPE_SETTING(name)                                                                                     \
    {                                                                                                                  \
        name, NM_MENU, NM_SOCKET_TYPE_OPTIONS, {                                                                       \
            .i = NM_FLOAT                                                                                              \
        }                                                                                                              \
    }

// The flags of an output of Blender's that is a list, or a single zero where its node has nothing to work on.
#define NM_LIST_OR_ZERO .list = true, .dynamic = true

// Only the editor heeds it.
#define NM_STRUCTURE_TYPE_SETTING                                                                                      \
    { "structure_type", NM_MENU, NM_OPTIONS("AUTO", "DYNAMIC", "FIELD", "GRID", "LIST", "SINGLE") }

// Borrowed. NULL if the input is empty, or no list.
static inline const nm_list *nm_in_list(const nm_call *call, int socket) {
    return nm_in(call, socket)->is_list ? nm_in(call, socket)->as.list : NULL;
}

// For a `list` socket. The caller alone owns the list if this is its last use.
static inline nm_list *nm_take_list(nm_call *call, int socket) {
    return (nm_list *)nm_take_input(call, socket).as.list;
}

// Takes the list, which is NULL if it is empty or could not be made.
static inline bool nm_out_list(nm_call *call, int socket, const nm_list *list) {
    return nm_out(call, socket, NM_LIST_VALUE(call->node->outputs[socket].type, list)) &&
           (list || !nm_failed(call->ctx));
}

// A `dynamic` input as a list: itself if it is one, whatever its length, and else its values for `count` indices.
NM_CHECKED bool nm_in_for_each_item(nm_call *call, nm_value *out, int socket, int count);
