#include "server/work/workers.h"

#include "core/base/limits.h"
#include "core/base/piles.h"
#include "core/base/text.h"
#include "proto/json_load.h"

#include <pthread.h>
#include <stdlib.h>

// Readers recurse over nested documents and instances, with large frames. Untouched pages cost nothing.
enum { STACK_BYTES = 64 << 20 };

typedef TAILQ_HEAD(task_list, nm_task) task_list;

// Lives on its thread's stack.
typedef struct sleeper {
    SLIST_ENTRY(sleeper) link;
    pthread_cond_t alarm;
    bool is_woken;
} sleeper;

struct nm_workers {
    nm_pool *pool;
    uint64_t nanoseconds_until_stuck;
    uv_async_t task_ended;
    pthread_mutex_t mutex; // also guards each task's private members
    SLIST_HEAD(, sleeper) sleepers;
    task_list lists[NM_TASK_OVER + 1]; // by stage
    int counts[NM_TASK_OVER + 1];
    int64_t finished;
    bool stopping;
    int thread_count;
    uv_thread_t threads[];
};

static const nm_error cancelled = {NM_CANCELLED, "The work was cancelled."};
static const nm_error out_of_memory = {NM_OUT_OF_MEMORY, "The machine ran out of memory."};

static void enter(nm_task *task, int stage) {
    task->stage = stage;
    TAILQ_INSERT_TAIL(&task->workers->lists[stage], task, link);
    task->workers->counts[stage]++;
}

static void leave(nm_task *task) {
    TAILQ_REMOVE(&task->workers->lists[task->stage], task, link);
    task->workers->counts[task->stage]--;
}

static void move(nm_task *task, int stage) {
    leave(task);
    enter(task, stage);
}

static void replace_context(nm_task *task, nm_ctx *ctx, nm_step_options options) {
    pthread_mutex_lock(&task->workers->mutex);
    nm_ctx *old = task->ctx;
    task->ctx = ctx;
    task->shows_progress = ctx && options.shows_progress;
    if (!task->cancelled)
        task->due = ctx ? uv_hrtime() + (uint64_t)(nm_limit_value(options.limits, NM_LIMIT_SECONDS) * 1e9) : 0;
    if (ctx && task->cancelled)
        nm_cancel(ctx);
    pthread_mutex_unlock(&task->workers->mutex);
    nm_ctx_destroy(old);
}

nm_ctx *nm_task_step(nm_task *task, nm_step_options options) {
    size_t held = task->ctx ? nm_budget_held(nm_ctx_budget(task->ctx)) : 0;
    nm_ctx *ctx = nm_ctx_create(
        &(nm_ctx_options){.pool = task->workers->pool, .limits = options.limits, .commons = options.commons});
    replace_context(task, ctx, options);
    return ctx && nm_poll(ctx) && nm_hold(ctx, held) ? ctx : NULL;
}

static bool is_cancelled(void *task) {
    return ((nm_task *)task)->cancelled;
}

static void perform(nm_task *task) {
    nm_postpone_piles(is_cancelled, task);
    (void)nm_json_ran_out(); // that was an earlier task's
    if (!task->run(task))
        task->error = task->ctx && nm_failed(task->ctx) ? *nm_ctx_error(task->ctx) : out_of_memory;
    replace_context(task, NULL, (nm_step_options){0});
    nm_postpone_piles(NULL, NULL);
}

static void sleep_until_woken(nm_workers *workers, sleeper *self) {
    self->is_woken = false;
    SLIST_INSERT_HEAD(&workers->sleepers, self, link);
    while (!self->is_woken)
        pthread_cond_wait(&self->alarm, &workers->mutex);
}

// The last to fall asleep, whose stack and slabs are still in the processor's caches. The caller signals its alarm.
static sleeper *take_sleeper(nm_workers *workers) {
    sleeper *latest = SLIST_FIRST(&workers->sleepers);
    NM_TRY(latest);
    SLIST_REMOVE_HEAD(&workers->sleepers, link);
    latest->is_woken = true;
    return latest;
}

static void work(void *argument) {
    nm_workers *workers = argument;
    sleeper self = {.alarm = PTHREAD_COND_INITIALIZER};
    pthread_mutex_lock(&workers->mutex);
    while (!workers->stopping) {
        nm_task *task = TAILQ_FIRST(&workers->lists[NM_TASK_WAITING]);
        if (!task) {
            sleep_until_woken(workers, &self);
            continue;
        }
        move(task, NM_TASK_RUNNING);
        pthread_mutex_unlock(&workers->mutex);
        perform(task);
        pthread_mutex_lock(&workers->mutex);
        move(task, NM_TASK_OVER);
        pthread_mutex_unlock(&workers->mutex);
        uv_async_send(&workers->task_ended);
        nm_finish_piles();
        pthread_mutex_lock(&workers->mutex);
    }
    pthread_mutex_unlock(&workers->mutex);
}

static nm_task *take_ended(nm_workers *workers) {
    pthread_mutex_lock(&workers->mutex);
    nm_task *task = TAILQ_FIRST(&workers->lists[NM_TASK_OVER]);
    if (task) {
        leave(task);
        workers->finished++;
    }
    pthread_mutex_unlock(&workers->mutex);
    return task;
}

static void deliver(uv_async_t *handle) {
    for (nm_task *task; (task = take_ended(handle->data));)
        task->done(task);
}

nm_workers *nm_workers_start(uv_loop_t *loop, int threads, nm_pool *pool, double stuck_seconds) {
    nm_workers *workers = calloc(1, sizeof *workers + (size_t)threads * sizeof(uv_thread_t));
    NM_TRY(workers);
    *workers = (nm_workers){.pool = pool,
                            .nanoseconds_until_stuck = (uint64_t)(stuck_seconds * 1e9),
                            .task_ended.data = workers,
                            .mutex = PTHREAD_MUTEX_INITIALIZER};
    for (int stage = 0; stage <= NM_TASK_OVER; stage++)
        TAILQ_INIT(&workers->lists[stage]);
    if (uv_async_init(loop, &workers->task_ended, deliver) != 0) {
        free(workers);
        return NULL;
    }
    const uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, STACK_BYTES};
    for (; workers->thread_count < threads; workers->thread_count++) {
        if (uv_thread_create_ex(&workers->threads[workers->thread_count], &options, work, workers) != 0) {
            nm_workers_stop(workers);
            return NULL;
        }
    }
    return workers;
}

static void free_workers(uv_handle_t *handle) {
    free(handle->data);
}

void nm_workers_stop(nm_workers *workers) {
    if (!workers)
        return;
    pthread_mutex_lock(&workers->mutex);
    workers->stopping = true;
    for (sleeper *woken; (woken = take_sleeper(workers));)
        pthread_cond_signal(&woken->alarm);
    pthread_mutex_unlock(&workers->mutex);
    for (int i = 0; i < workers->thread_count; i++)
        uv_thread_join(&workers->threads[i]);
    uv_close((uv_handle_t *)&workers->task_ended, free_workers);
}

void nm_workers_submit(nm_workers *workers, nm_task *task) {
    task->workers = workers;
    pthread_mutex_lock(&workers->mutex);
    enter(task, NM_TASK_WAITING);
    sleeper *woken = take_sleeper(workers);
    pthread_mutex_unlock(&workers->mutex);
    if (woken)
        pthread_cond_signal(&woken->alarm);
}

static void cancel(nm_task *task) {
    if (!task->cancelled)
        task->due = uv_hrtime();
    task->cancelled = true;
    if (task->ctx)
        nm_cancel(task->ctx);
    if (task->stage == NM_TASK_WAITING) {
        task->error = cancelled;
        move(task, NM_TASK_OVER);
        uv_async_send(&task->workers->task_ended);
    }
}

void nm_task_cancel(nm_task *task) {
    pthread_mutex_lock(&task->workers->mutex);
    cancel(task);
    pthread_mutex_unlock(&task->workers->mutex);
}

void nm_workers_cancel_all(nm_workers *workers) {
    pthread_mutex_lock(&workers->mutex);
    for (nm_task *task; (task = TAILQ_FIRST(&workers->lists[NM_TASK_WAITING]));)
        cancel(task);
    for (nm_task *task = TAILQ_FIRST(&workers->lists[NM_TASK_RUNNING]); task; task = TAILQ_NEXT(task, link))
        cancel(task);
    pthread_mutex_unlock(&workers->mutex);
}

bool nm_task_progress(nm_task *task, nm_progress *progress) {
    pthread_mutex_lock(&task->workers->mutex);
    bool shown = task->shows_progress;
    if (shown) {
        const nm_place *place = nm_ctx_place(task->ctx);
        progress->fraction = nm_ctx_progress(task->ctx);
        nm_text_copy(progress->group, sizeof progress->group, place && place->group ? place->group : "");
        nm_text_copy(progress->node, sizeof progress->node, place && place->node ? place->node : "");
    }
    pthread_mutex_unlock(&task->workers->mutex);
    return shown;
}

nm_workers_status nm_workers_report(nm_workers *workers) {
    pthread_mutex_lock(&workers->mutex);
    nm_workers_status status = {.threads = workers->thread_count,
                                .busy = workers->counts[NM_TASK_RUNNING],
                                .waiting = workers->counts[NM_TASK_WAITING],
                                .finished = workers->finished};
    status.unfinished = status.busy + status.waiting + workers->counts[NM_TASK_OVER];
    for (nm_task *task = TAILQ_FIRST(&workers->lists[NM_TASK_RUNNING]); task; task = TAILQ_NEXT(task, link))
        status.stuck += task->due && uv_hrtime() > task->due + workers->nanoseconds_until_stuck;
    pthread_mutex_unlock(&workers->mutex);
    return status;
}
