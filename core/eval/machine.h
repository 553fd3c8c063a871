// Runs a body's steps on demand. A slot's value is released when its last reader has run, or turns out not to be
// needed, which is what lets that reader change a geometry or a list in place.
//
// A machine is entered, runs its body any number of times, and is left. For each run: start, give every input, and
// take or skip every operand that the body names. None of that allocates.
#pragma once

#include "core/eval/checkpoints.h"
#include "core/eval/profile.h"
#include "core/eval/tracer.h"

#include <uv.h>

typedef struct nm_machine nm_machine;
typedef struct nm_nested nm_nested;

// What a body runs within.
typedef struct nm_surroundings {
    nm_ctx *ctx;
    const nm_scene *scene;
    const nm_checkpoint_series *checkpoints; // or NULL
    const nm_nested *loop;                   // from which a loop's body captures
    const nm_value *captured;                // instead, what a closure zone has captured
    int depth;                               // of machines on this thread's stack, at most
    int call_depth;
    float progress_from, progress_span; // of one run
    nm_stopwatch *stopwatch;            // NULL without a profile; the same in all of a machine's runs
} nm_surroundings;

struct nm_machine {
    const nm_body *body;
    nm_surroundings around;
    nm_tracer *tracer; // or NULL; only the outermost machine has one

    nm_value *slots;
    int32_t *readers; // those still to come, for each slot
    bool *settled;    // for each step: it has run, or never will
    bool *fetched;    // the same at the start of a run, when only captures are
    int64_t settled_weight;
    nm_tally *tallies; // the stopwatch's, once it has timed a step here
    void **sites;      // counted blocks that loops and calls keep from one run to the next

    struct nm_demand *demands;
    int demand_count;
    int fetch_count; // captures that are being computed, each for a loop within the last
    int32_t *abandoned;
    nm_value **inputs; // of the current call
    bool *last_use;
};

// A loop or a call while it runs. A loop must take its operands before its body runs, since that may use `outer`.
struct nm_nested {
    nm_machine *outer;
    const nm_step *step;
    nm_call *call;
    nm_surroundings inside;        // with the whole step's share of progress
    const nm_iteration *iteration; // that the step itself is in
    uv_mutex_t *lock;              // where several machines run its body at once
};

// Each fails through the context.
typedef bool nm_nested_runner(nm_nested *nested);
nm_nested_runner nm_run_serial, nm_run_frames, nm_run_map, nm_run_call;

// A counted object.
NM_CHECKED nm_machine *nm_machine_new(nm_ctx *ctx, const nm_body *body);
// Releases all values, after a failure too.
void nm_machine_leave(nm_machine *m);

// Gets a capture for all runs until the machine is left. A run does so by itself when it needs one.
NM_CHECKED bool nm_machine_fetch(nm_machine *m, int capture);

void nm_machine_start(nm_machine *m);
// Moves the value in.
static inline void nm_machine_give(nm_machine *m, int input, nm_value *value) {
    if (m->readers[input] > 0)
        m->slots[input] = nm_value_take(value);
    else
        nm_value_release(value);
}

// `out` holds nothing.
NM_CHECKED bool nm_machine_take(nm_machine *m, nm_value *out, int32_t operand);
void nm_machine_skip(nm_machine *m, int32_t operand);
// Takes a boolean, or gives `otherwise` if it is absent. False on failure.
static inline bool nm_machine_test(nm_machine *m, int32_t operand, bool otherwise) {
    nm_value flag;
    return operand == NM_NOTHING ? otherwise : nm_machine_take(m, &flag, operand) && flag.as.i;
}

// Computes what a loop's body captures under this number, if that has not been done. `out` may be NULL. Any of
// the loop's threads may ask, with the depth that it is at.
NM_CHECKED bool nm_nested_fetch(const nm_nested *loop, nm_value *out, int capture, int depth);

// Adds to the context's error. Returns false.
static inline bool nm_explain_iteration(nm_ctx *ctx, const nm_step *loop, int index) {
    return nm_explain(ctx, "In iteration %d of '%s'.", index, loop->place.node);
}
