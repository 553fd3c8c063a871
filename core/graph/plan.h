// A plan is a group compiled: calls of groups inlined, sockets resolved to slots, conversions inserted, constants
// folded, invariant work lifted out of loops, and dead and muted nodes gone. A counted object that never changes, so
// any number of evaluations may share it.
#pragma once

#include "core/graph/step.h"

// An operand is a slot, or ~n for constant n. The first constant stands for a value that is absent.
enum { NM_NOTHING = ~0 };

typedef enum nm_channel_kind {
    NM_GENERATED, // a list, to which each iteration appends `value` if `condition` holds or is absent
    NM_CARRIED,   // the body has it in the slot `input`, and gives `value` for the next iteration
    NM_LAST,      // `value` of the last iteration; all that a function has
} nm_channel_kind;

// One way in which values leave a body.
typedef struct nm_channel {
    nm_channel_kind kind;
    int output; // of the loop's step, or of the function
    int start;  // the loop's operand that it holds before the first iteration, or -1
    int32_t input;
    int32_t condition;
    int32_t value;
    bool many; // `value` is a list, whose members are appended
} nm_channel;

// The steps of a group, or of one iteration of a loop, or of a closure zone.
struct nm_body {
    nm_step *steps; // each after those that it reads
    int step_count;
    int32_t *operands;
    nm_value *constants; // the plan's
    int input_count;     // a group's or a zone's; a loop's first is the iteration's index
    int slot_count;      // the inputs, then the steps' outputs
    nm_type *slot_types;
    int32_t *slot_steps;   // the step that fills each slot, or -1
    int32_t *slot_readers; // how often each slot is named. With an `entry`, a carried input is its own reader too.
    int32_t *captures;     // the step that fetches each value from around the body
    int capture_count;

    nm_channel *channels; // in the order in which they are computed, so those of kind NM_LAST at the end
    int channel_count;
    // Each may be absent. An iteration happens if `entry` holds, and is the last if `stop` does.
    int32_t entry, stop, effects;

    int widest_step; // the most operands that a step has
    int site_count;
    int64_t weight; // the steps' sum
};

typedef struct nm_plan {
    const nm_graph *graph;
    const nm_group *group;
    bool is_function; // the graph owns such a plan, and not the other way round
    bool reads_time;
    // For each input of the group: the items of the menu that it drives, if it is one.
    nm_options *menus;

    nm_body *bodies; // the group's own comes first
    int body_count;
    nm_value *constants;
    int constant_count;
    const nm_group **bound_groups; // those that its nodes make functions of
    int bound_group_count;
    const struct nm_dependence *dependences; // for each slot of the first body; NULL for a function
} nm_plan;

NM_CHECKED const nm_plan *nm_compile(nm_ctx *ctx, const nm_graph *graph);
// The inputs and outputs of a function may be fields, and it sees no loop.
NM_CHECKED const nm_plan *nm_compile_function(nm_ctx *ctx, const nm_group *group);
