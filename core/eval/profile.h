// The time and memory of each step of a run.
//
// A stopwatch is read after each step, and the lap goes to that step. So no time counts twice: a loop gets only what
// passes after its last inner step. Reading the system's clock costs more than many steps do, so once a run has taken a
// few thousand, a thread starts to publish the time, and steps within loops read that. Their times are then samples.
#pragma once

#include "core/graph/plan.h"

#include <stdatomic.h>

// A counted object. Its memory is its own, so that it neither shows in a run's nor is lost when that is spent.
typedef struct nm_profile nm_profile;

// NULL when the machine is out of memory.
NM_CHECKED nm_profile *nm_profile_new(void);

typedef struct nm_tally {
    int64_t calls;
    uint64_t nanoseconds;
    size_t bytes;   // the most that memory rose during one call
    bool is_cached; // the result cache stood in for it
} nm_tally;

typedef struct nm_profile_line {
    nm_place place; // borrowed from the plan
    nm_tally tally;
} nm_profile_line;

// For after the run: a line for each node that ran or was cached, the slowest first.
NM_CHECKED nm_profile_line *nm_profile_lines(nm_ctx *ctx, nm_profile *profile, int *count);

// --- For machines

// One thread's at a time.
typedef struct nm_stopwatch {
    nm_profile *profile;
    const _Atomic uint64_t *published; // the time; or the end of time, while nothing publishes it
    uint64_t last;
} nm_stopwatch;

// Borrowed until it is stopped. Its first lap starts now.
NM_CHECKED nm_stopwatch *nm_stopwatch_start(nm_ctx *ctx, nm_profile *profile);
// Accepts NULL.
void nm_stopwatch_stop(nm_stopwatch *watch);
// Starts the lap afresh, for time that other stopwatches have covered. Accepts NULL.
void nm_stopwatch_skip(nm_stopwatch *watch);

// One for each step. Borrowed from the profile.
NM_CHECKED nm_tally *nm_stopwatch_tallies(nm_ctx *ctx, nm_stopwatch *watch, const nm_body *body);

void nm_stopwatch_lap(nm_stopwatch *watch, nm_tally *tally, bool exactly);

static inline void nm_stopwatch_count(nm_stopwatch *watch, nm_tally *tally, bool exactly) {
    tally->calls++;
    if (exactly || atomic_load_explicit(watch->published, memory_order_relaxed) > watch->last)
        nm_stopwatch_lap(watch, tally, exactly);
}
