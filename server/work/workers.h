// Threads that take slow work off the loop, first come first served. For the loop thread, unless said otherwise.
#pragma once

#include "core/base/context.h"
#include "server/store/jobs.h"

#include <stdatomic.h>
#include <sys/queue.h>
#include <uv.h>

typedef struct nm_workers nm_workers;
typedef struct nm_task nm_task;

// Its owner sets the first two members, and keeps it alive until `done` is called.
struct nm_task {
    // On a worker, which is in no context until it calls nm_task_step.
    bool (*run)(nm_task *task);
    // On the loop, exactly once, whether or not the task ever ran.
    void (*done)(nm_task *task);
    nm_error error; // for `done`; NM_OK on success

    nm_workers *workers;
    TAILQ_ENTRY(nm_task) link;
    enum { NM_TASK_WAITING, NM_TASK_RUNNING, NM_TASK_OVER } stage;
    nm_ctx *ctx;
    bool shows_progress;
    atomic_bool cancelled;
    uint64_t due; // uv_hrtime by which its present step must stop
};

typedef struct nm_workers_status {
    int threads, busy, waiting;
    int stuck;      // of the busy: too long past their time limit, or past a cancel
    int unfinished; // tasks whose `done` is yet to be called
    int64_t finished;
} nm_workers_status;

// Tasks spread their loops over `pool`. NULL on failure.
nm_workers *nm_workers_start(uv_loop_t *loop, int threads, nm_pool *pool, double stuck_seconds);
// No task may be unfinished. The loop must run once more, to free them.
void nm_workers_stop(nm_workers *workers);

void nm_workers_submit(nm_workers *workers, nm_task *task);
void nm_workers_cancel_all(nm_workers *workers);
nm_workers_status nm_workers_report(nm_workers *workers);

void nm_task_cancel(nm_task *task);
// False unless the task is in a step that shows progress.
bool nm_task_progress(nm_task *task, nm_progress *progress);

typedef struct nm_step_options {
    const nm_limits *limits; // borrowed until the step ends
    nm_commons *commons;
    bool shows_progress; // the plan that it runs must then live until `done`
} nm_step_options;

// For `run`: ends the task's present context and gives it a fresh one, which a cancel reaches. NULL on failure.
// What the old one held for libraries, such as the parsed request, the new one holds too.
nm_ctx *nm_task_step(nm_task *task, nm_step_options options);
