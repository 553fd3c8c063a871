// Loops, zones and calls are not steps themselves. Each is lowered to regions of the draft and to small steps around
// them, so that the evaluator has one serial loop, one parallel map and one kind of call.
#pragma once

#include "core/graph/compiler.h"

typedef struct nm_lowering {
    nm_compiler *c;
    nm_builder *builder;
    nm_instance *scope;
    int index; // of the node in its group
    const nm_node *node;
    const nm_enclosure *around;
    int32_t *outputs; // to fill; one that is left absent gives zero
} nm_lowering;

// Each fails through the context.
typedef void nm_lowerer(nm_lowering *l);

// NULL for a node that is a step, or that the compiler resolves itself.
nm_lowerer *nm_lowerer_for(const nm_node *node);

nm_lowerer nm_lower_loop, nm_lower_list_loop, nm_lower_repeat, nm_lower_iteration;
nm_lowerer nm_lower_geometry_loop, nm_lower_for_each, nm_lower_element_geometry, nm_lower_at_element;
nm_lowerer nm_lower_closure, nm_lower_call, nm_lower_apply_stack, nm_lower_closure_to_list;
nm_lowerer nm_lower_simulation;

// Around the compilation of the main group, whose outputs may then depend on simulations.
void nm_open_frames(nm_compiler *c);
void nm_close_frames(nm_compiler *c, int32_t *results, int count);
// Makes each simulation keep its state through the frames in which none of these results needs it.
void nm_step_on_demand(nm_compiler *c, const int32_t *results, int count);

// A value on its way into a group, held to the input's form and contract.
int32_t nm_lower_argument(nm_builder *builder, int32_t operand, const nm_parameter *input, nm_place place);

// What the lowerings share.

static inline int32_t nm_lower_input(const nm_lowering *l, int input) {
    return nm_resolve_input(l->c, l->scope, l->node, input);
}

// An input of the input node of the zone that is being lowered.
static inline int32_t nm_lower_zone_input(const nm_lowering *l, int input) {
    return nm_resolve_input(l->c, l->scope, &l->scope->group->nodes[l->node->pair], input);
}

// A step of the node's own making, with one output.
int32_t nm_lower_step(const nm_lowering *l, nm_shape shape, nm_step_runner *run, int operand_count,
                      const int32_t *operands);
#define NM_LOWER_STEP(l, shape, run, ...)                                                                              \
    nm_lower_step(l, shape, run, NM_COUNT_OF(NM_OPERANDS(__VA_ARGS__)), NM_OPERANDS(__VA_ARGS__))

static inline nm_shape nm_single(nm_type type) {
    return (nm_shape){type, NM_AS_SINGLE};
}

// The length of a list, or `count` if that is present and less.
int32_t nm_lower_length(const nm_lowering *l, int32_t count, int32_t list);
// The index must be in range.
int32_t nm_lower_member(const nm_lowering *l, nm_shape shape, int32_t list, int32_t index);

// Opens a region of the kind NM_STEP_SERIAL or NM_STEP_MAP.
nm_enclosure nm_open_loop(const nm_lowering *l, nm_step_kind kind, int32_t count);
// Gives the operand of the first channel, which the others follow.
int32_t nm_close_loop(const nm_lowering *l, const nm_enclosure *loop);

// Lets links reach into the node's zone, and gives the terms of its input node's outputs, to fill.
NM_CHECKED nm_term *nm_enter_zone(const nm_lowering *l, const nm_enclosure *inside);
// Gives what waits for the zone's side effects.
int32_t nm_leave_zone(const nm_lowering *l);

// The nodes that steer a loop from its body, and from the groups that this calls.
typedef struct nm_controls {
    int32_t entry, stop; // or absent
    const nm_node *first;
} nm_controls;
nm_controls nm_gather_controls(nm_compiler *c, nm_instance *body);

// Fails, naming the node.
void nm_refuse_node(const nm_lowering *l, nm_code code, const char *format, ...) NM_PRINTF(3);
