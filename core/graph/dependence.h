// What each value of a plan depends on, and which values a later run may want again. Only for the main group's own
// body: a loop or a call counts as one step.
#pragma once

#include "core/graph/step.h"

// A set of inputs, and the time. Past the 63rd, inputs share their bits with earlier ones.
typedef uint64_t nm_causes;

#define NM_CAUSE_TIME (UINT64_C(1) << 63)

static inline nm_causes nm_cause_of_input(int input) {
    return UINT64_C(1) << input % 63;
}

typedef enum __attribute__((packed)) nm_keeping {
    NM_KEEP_NEVER,   // its one reader has the same causes, so neither is needed without the other
    NM_KEEP_IF_DEAR, // it is an output, or its reader has more causes
    NM_KEEP_ALWAYS,  // it goes several ways, and what is kept of one is of no use beside a new making of it
} nm_keeping;

typedef struct nm_dependence {
    nm_causes causes;
    int32_t last_evaluator; // the last step that may evaluate a field that is this value or is built on it
    nm_keeping keeping;
    bool follows_geometry; // it comes from a step that makes geometry, by any number of others
} nm_dependence;

// One for each slot.
NM_CHECKED const nm_dependence *nm_find_dependences(nm_ctx *ctx, const nm_body *body, const nm_group *group);

// Whether running the step again gives geometry or anonymous attributes that are equal, but not the same ones.
bool nm_step_makes_geometry(const nm_step *step);
