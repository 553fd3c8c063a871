// One run's dealings with the result cache: it takes over what earlier runs have left, and records a trace of its own.
//
// The machine goes through the main group's steps in the same order as without it. But it only replays a covered step:
// its warnings, and those of its values that other steps need.
#pragma once

#include "core/eval/result_cache.h"

// A counted object, for one thread at a time.
typedef struct nm_tracer nm_tracer;

// The context must outlive it.
NM_CHECKED nm_tracer *nm_tracer_new(nm_ctx *ctx, const nm_shelf *shelf, const nm_occasion *occasion,
                                    const nm_history *history);

// Whether the run has failed because a step would not have done what it did before. It must run again, with no history.
bool nm_tracer_was_misled(const nm_tracer *tracer);
// Whether the run might have needed noticeably less memory without it.
bool nm_tracer_holds_memory(const nm_tracer *tracer);
// Hands the trace to the cache, if it is worth that. For when the run's result has been released, or it was stopped.
void nm_tracer_finish(nm_tracer *tracer);

// --- For the machine. Steps go by their index, and operands by their place among all of the body's.

bool nm_tracer_covers(const nm_tracer *tracer, int step);
bool nm_tracer_had_used(const nm_tracer *tracer, int operand);
NM_CHECKED bool nm_tracer_replay(nm_tracer *tracer, int step, nm_call *call);

// Gives the step that this one runs within, for nm_tracer_end; or -1.
int nm_tracer_begin(nm_tracer *tracer, int step);
void nm_tracer_use(nm_tracer *tracer, int operand);
// `call` is NULL if the step has failed. False if the run has.
NM_CHECKED bool nm_tracer_end(nm_tracer *tracer, int outer, const nm_call *call);
