// The front half of the compiler, as the lowerings of loops, zones and calls see it (core/graph/lower).
//
// Like the builder's, the functions here that give an operand do nothing once the context has failed.
#pragma once

#include "core/graph/builder.h"

// What a socket compiles to.
typedef enum nm_term_kind {
    NM_TERM_UNSEEN,
    NM_TERM_OPERAND,
    NM_TERM_DANGLING, // from a reroute that nothing feeds: the reader counts as unlinked
    NM_TERM_ZERO,     // from a muted node: zero, of whatever type the reader has
    NM_TERM_REFUSED,  // depends on a node that we cannot run, which is an error only if it gets to an output
} nm_term_kind;

typedef struct nm_term {
    nm_term_kind kind;
    int32_t operand;
    const nm_node *refused;
} nm_term;

static inline nm_term nm_term_of(int32_t operand) {
    return (nm_term){operand == NM_NOTHING ? NM_TERM_ZERO : NM_TERM_OPERAND, operand};
}

// The loop or zone that a node is written in.
typedef struct nm_enclosure {
    const struct nm_enclosure *outer; // NULL for the group that is being compiled
    int region;
    int32_t index, count; // absent but in loops
    int32_t elements;     // absent but in loops over geometry
} nm_enclosure;

// One call of a group.
typedef struct nm_instance {
    const nm_group *group;
    struct nm_instance *caller;
    const nm_node *call;
    const nm_enclosure *around;
    const int32_t *zones; // see nm_find_zones
    nm_term *inputs;
    nm_term **outputs;               // for each node, once it is met
    struct nm_instance **callees;    // likewise
    const nm_enclosure **open_zones; // by their output nodes
    int32_t effects;                 // waits for the side effects among the first `nodes_searched` nodes
    int nodes_searched;
} nm_instance;

typedef struct nm_compiler {
    nm_ctx *ctx;
    nm_builder builder;
    nm_arena *arena;
    struct nm_task *tasks;
    int task_count;
    int64_t socket_count;
    int lowerings;         // that are under way, each waiting for the next
    const int32_t **zones; // for each group, once it is met
    uint8_t *controls;     // for each group, what is known of the nodes in it that end a loop
    int32_t frame_step;    // the index of the loop over frames
    nm_place first_simulation;
} nm_compiler;

// Zeroed, and counted against the limit on a graph's size.
NM_CHECKED void *nm_compiler_alloc(nm_compiler *c, int count, size_t size);

// The call of a group by one of the caller's nodes. Its inputs come from that node's, unless they are filled in.
NM_CHECKED nm_instance *nm_inline(nm_compiler *c, nm_instance *caller, int node, const nm_enclosure *around);
// The terms of a node's outputs.
NM_CHECKED nm_term *nm_terms_of(nm_compiler *c, nm_instance *scope, int node);

// These compile all that is upstream first.

// What a port receives, in its own type but in any form.
int32_t nm_resolve(nm_compiler *c, nm_instance *scope, const nm_port *port, nm_place place);
// The same for a node's input, in the forms that this takes.
int32_t nm_resolve_input(nm_compiler *c, nm_instance *scope, const nm_node *node, int input);
// The value of a group's output.
int32_t nm_resolve_output(nm_compiler *c, nm_instance *scope, int output);
// Waits for the Warning nodes that nothing links to, in the zone with this output node or else (-1) in none.
int32_t nm_resolve_effects(nm_compiler *c, nm_instance *scope, int zone);
