// Runs jobs from the store on workers of their own, and reports their progress. For the loop thread.
#pragma once

#include "server/work/engine.h"

typedef struct nm_runner {
    const nm_engine *engine;
    nm_jobs *jobs;
    nm_workers *workers;
    nm_ctx *heap;
    bool takes_calls; // in place of jobs

    uv_prepare_t before_waiting;
    uv_timer_t sampler;
    LIST_HEAD(, nm_running_job) running;
    nm_lru batches; // what the rows of each share, for those that ran last
} nm_runner;

// The first five members must be set. Its handles are closed with the loop.
void nm_runner_start(nm_runner *runner, uv_loop_t *loop);
void nm_runner_stop_claiming(nm_runner *runner);
void nm_runner_release(nm_runner *runner);

// To be told of these by the store.
void nm_runner_stop_job(nm_runner *runner, const char *id);
void nm_runner_observe_batch(nm_runner *runner, const nm_job_batch *batch);
