// Simulation states that outlive their requests, under a byte budget. Any thread may use the store.
//
// Saving a state moves its blocks from the run's memory budget to the store's. So an array that many states share is
// counted once, and what a run has saved does not bring it nearer to its own limit.
#pragma once

#include "core/fields/list.h"

// A counted object.
typedef struct nm_checkpoints nm_checkpoints;

typedef struct nm_checkpoints_status {
    int series, states;
    size_t bytes, budget;
    int64_t hits, misses; // runs that resumed, and runs that started from frame 1
    int64_t steps;        // that those runs took
} nm_checkpoints_status;

NM_CHECKED nm_checkpoints *nm_checkpoints_new(nm_ctx *ctx, size_t budget);
nm_checkpoints_status nm_checkpoints_report(nm_checkpoints *store);
// What its states are charged to.
const nm_budget *nm_checkpoints_budget(const nm_checkpoints *store);
// Lets go of the oldest few series, for a server that is short of memory.
void nm_checkpoints_shed(nm_checkpoints *store);

// Runs that pass through the same states: one graph, with the same inputs and frame rate.
typedef struct nm_checkpoint_series {
    nm_checkpoints *store;
    const char *key;    // a digest of those three
    const void *lender; // a counted block that keeps alive what states borrow from: the plan and the inputs
    size_t lender_bytes;
    nm_budget *budget; // the run's

    // States may hold arrays that the result cache has taken over, which that cannot free by evicting.
    const nm_budget *results; // its budget, or NULL
    size_t most_pinned;       // of those bytes, by all series together
} nm_checkpoint_series;

// The lender of the states that are kept under this key, for the caller to release; NULL if there are none. Only a run
// with that lender's plan and inputs finds them or adds to them, so that a series never holds more than one of each.
const void *nm_checkpoints_lender(nm_checkpoints *store, const char *key);

// A state is a boxed list, and is for the start of a step: step 0 runs frame 1.

// The latest state for `*step` or an earlier one, whose step it gives; NULL if there is none.
const nm_list *nm_checkpoints_find(const nm_checkpoint_series *series, int *step);
// Whether a run to `last_step` should save this step's state on its way. Cheap. To be asked before each step, which it
// counts, and once after the last.
bool nm_checkpoints_want(const nm_checkpoint_series *series, int step, int last_step);
// Retains the state if there is room. Never fails a run.
void nm_checkpoints_save(const nm_checkpoint_series *series, int step, const nm_list *state);
