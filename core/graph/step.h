// One operation of a plan. The evaluator runs steps, and so does the compiler when it folds constants.
#pragma once

#include "core/graph/call.h"

typedef enum nm_step_kind {
    NM_STEP_RUN,     // a node's `run`
    NM_STEP_KERNEL,  // a node's kernel, or its regrouping of lanes
    NM_STEP_CONVERT, // to the output's type
    NM_STEP_SINGLE,  // zero and a warning in place of a field
    NM_STEP_AFTER,   // the first operand, once the others have been computed for their warnings
    NM_STEP_FRAME,
    NM_STEP_SELF,
} nm_step_kind;

typedef struct nm_step {
    nm_step_kind kind;
    const nm_node *node; // for the first two kinds
    nm_place place;
    const char *socket; // the one that a single value is for
    nm_kernel *kernel;
    int first_operand;
    int operand_count;
    int first_slot;
    int output_count;
    int weight; // its share of progress
} nm_step;

// `call` has the step's operands and its empty outputs, which all have their type's value afterwards.
NM_CHECKED bool nm_step_run(const nm_step *step, nm_call *call, const nm_type *output_types);

// Which lazy operand a step needs, once it has the others: an operand's position, NM_CHOOSE_NONE or NM_CHOOSE_ALL.
int nm_step_choose(const nm_step *step, nm_call *call);

static inline bool nm_step_chooses(const nm_step *step) {
    return step->node && step->node->type->choose;
}

static inline bool nm_step_is_lazy_in(const nm_step *step, int operand) {
    return nm_step_chooses(step) && step->node->inputs[operand].declared->lazy;
}
