// A graph as its document describes it, with names resolved to indices. A counted object that never changes once it is
// read, and owns everything below.
#pragma once

#include "core/base/arena.h"
#include "core/geometry/resource.h"
#include "core/geometry/scene.h"
#include "core/graph/node_type.h"

// Where a socket's value comes from.
typedef enum nm_origin_kind {
    NM_FROM_DEFAULT,  // left out: the socket's implicit field or initial value
    NM_FROM_LITERAL,  // `literal`
    NM_FROM_UNLINKED, // the socket's implicit field if it has one, else `literal`
    NM_FROM_INPUT,    // the group's input `index`
    NM_FROM_NODE,     // output `socket` of node `index`; -1 for one that a muted or refused node does not list
} nm_origin_kind;

typedef struct nm_origin {
    nm_origin_kind kind;
    int index;
    int socket;
    const nm_value *literal;
    const char *pointer; // to a link or a menu item in the document, for errors found when compiling
} nm_origin;

// One socket of one node, under that node's settings.
typedef struct nm_port {
    const nm_socket *declared;
    const char *id;
    const char *label;
    nm_type type;            // NM_NONE if it is unavailable, or on a reroute
    nm_options menu;         // a menu input's items, where the node itself defines them
    nm_domain domain;        // an item's
    const nm_value *initial; // an input's value when left out, where that is not the declared one
    nm_origin origin;
    int passes;    // a muted node's output: the input that it passes on, or -1
    bool list;     // as nm_socket's
    bool borrowed; // from the group that the node calls, so `group.NAME` names it too
    bool hidden;   // documents cannot name it
    bool linked;   // an output that something links to
} nm_port;

// Zero, or an empty list.
static inline nm_value nm_port_zero(const nm_port *port) {
    return port->list ? NM_LIST_VALUE(port->type, NULL) : nm_value_default(port->type);
}

typedef struct nm_group nm_group;

typedef struct nm_node {
    nm_place place;
    const nm_node_type *type; // NULL if it has a problem or states its own internal links
    const nm_error *problem;  // why it is refused, should it reach an output
    nm_value *settings;
    nm_port *inputs; // the declared sockets, then one for each link of a multi-input socket
    int input_count;
    int link_count;
    nm_port *outputs;
    int output_count;
    const nm_group *group; // the one that it calls or binds, or a closure zone's sockets; else NULL
    int pair;              // the other node of its zone, or -1
    int parameter;         // the input of its group that it reassigns
    bool muted;
    bool linked; // something links to one of its outputs
} nm_node;

static inline bool nm_node_ends_zone(const nm_node *node) {
    return node->pair >= 0 && node->type->role != NM_ROLE_ZONE_INPUT;
}

// What a node depends on: its inputs, and at the end of a zone the zone's input node.
static inline int nm_node_source_count(const nm_node *node) {
    return node->input_count + nm_node_ends_zone(node);
}

static inline nm_origin nm_node_source(const nm_node *node, int index) {
    return index < node->input_count ? node->inputs[index].origin : (nm_origin){NM_FROM_NODE, node->pair};
}

// An input or an output of a group.
typedef struct nm_parameter {
    const char *name;
    nm_socket socket; // identifier, type, implicit field, and whether it takes fields or is a list
    nm_value initial;
    nm_origin origin;                          // an output's value
    double min, max;                           // infinite where the document gives none
    const char *subtype, *description, *panel; // or NULL
    const nm_group *contract;                  // the sockets that a closure input's function must have, or NULL
    const char *function_default;              // a closure input's default as its document spells it, or NULL
    bool optional;                             // an input of a contract or a call that a function may lack
    nm_domain domain;                          // where a GeometryLoop captures an output

    // Its part in a ListLoop.
    bool iterator, returned, hidden, many;
    nm_origin condition;
} nm_parameter;

typedef struct nm_graph nm_graph;

struct nm_group {
    const nm_graph *graph; // NULL for a built-in contract
    const char *name;
    const char *description;
    nm_parameter *inputs;
    int input_count;
    nm_parameter *outputs;
    int output_count;
    nm_node *nodes;
    int node_count;
    const nm_group **implemented; // the contracts that it says it implements
    int implemented_count;
    bool is_template;      // it is a contract, and that contract's default implementation
    bool named_in_literal; // a closure literal makes a function of it
    // The group compiled as a function, once that has been needed: the one thing here that changes after reading.
    _Atomic(const void *) function;
};

struct nm_graph {
    nm_group *groups; // sorted by name
    int group_count;
    const nm_group *main;
    int nesting; // 0, or 1 more than that of the deepest graph that it takes functions from

    // The scene, each list sorted by name.
    const nm_material **materials;
    int material_count;
    const nm_object **objects;
    int object_count;
    const nm_collection **collections;
    int collection_count;
    nm_resources images, fonts, files;
    const nm_object *self;
    const nm_object *camera; // the active one, or NULL

    nm_arena *arena; // holds all of the above, the blocks in literals included
};

NM_CHECKED nm_graph *nm_graph_new(nm_ctx *ctx);
