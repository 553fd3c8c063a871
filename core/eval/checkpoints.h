// Simulation states that outlive their requests, under a byte budget. Any thread may use the store.
#pragma once

#include "core/fields/list.h"

typedef struct nm_checkpoints nm_checkpoints;

// Runs that pass through the same states: one graph, with the same inputs and frame rate.
typedef struct nm_checkpoint_series {
    nm_checkpoints *store;
    const char *key;       // a digest of those three
    const void *owners[2]; // counted blocks that states borrow from, kept with them: the plan and the inputs
} nm_checkpoint_series;

// A state is a boxed list, and is for the start of a step: step 0 runs frame 1.

// The latest state for `*step` or an earlier one, whose step it gives; NULL if there is none. The state borrows from
// the run that saved it, so what keeps that alive comes with it, in *keepsake. The caller releases both.
const nm_list *nm_checkpoints_find(const nm_checkpoint_series *series, int *step, const void **keepsake);
// Whether a run to `last_step` should save this step's state on its way. Cheap.
bool nm_checkpoints_want(const nm_checkpoint_series *series, int step, int last_step);
// Retains the state if there is room. `keepsake` is the one that the run resumed with, or NULL. Never fails a run.
void nm_checkpoints_save(const nm_checkpoint_series *series, int step, const nm_list *state, const void *keepsake);
