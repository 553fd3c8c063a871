// A plan is a graph compiled: groups inlined, sockets resolved to slots, conversions inserted, constants folded, and
// dead and muted nodes gone. A counted object that never changes, so any number of evaluations may share it.
#pragma once

#include "core/graph/step.h"

typedef struct nm_plan {
    const nm_graph *graph;
    // For each input of the main group: the items of the menu that it drives, if it is one.
    nm_options *menus;

    nm_step *steps; // each after those that it reads
    int step_count;
    int32_t *operands; // a slot, or ~n for constant n
    nm_value *constants;
    int constant_count;
    int slot_count; // the main group's inputs, then the steps' outputs
    nm_type *slot_types;
    int32_t *slot_steps;   // the step that fills each slot, or -1
    int32_t *slot_readers; // how many operands and results name each slot
    int32_t *results;      // an operand for each output of the main group
    int widest_step;       // the most operands that a step has
    int weight;            // the steps' sum
} nm_plan;

NM_CHECKED const nm_plan *nm_compile(nm_ctx *ctx, const nm_graph *graph);
