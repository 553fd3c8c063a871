#include "server/work/runner.h"

#include "server/work/url.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_MILLISECONDS = 50, BATCHES_KEPT_READY = 16 };

// A batch's request, parsed and compiled by the first of its jobs. A counted object that never changes.
typedef struct shared_request {
    json_t *json;
    const nm_compiled *compiled;
} shared_request;

typedef struct nm_running_job {
    nm_work work;
    nm_engine engine; // the runner's, within the job's allowance
    nm_runner *runner;
    const nm_job *job;     // of which a worker reads only what stays the same
    const nm_output *text; // the request, unless it has been parsed already
    json_t *json;
    const void *packed;
    LIST_ENTRY(nm_running_job) link;
} running_job;

static bool evaluate_row(nm_work *work, nm_request request, const char *changes_text) {
    json_auto_t *changes = nm_parse_json(work->task.ctx, changes_text, strlen(changes_text));
    json_auto_t *inputs = request.inputs ? json_copy((json_t *)request.inputs) : json_object();
    json_t *changed_inputs = json_object_get(changes, "inputs");
    NM_TRY(changes && inputs && (!changed_inputs || json_object_update(inputs, changed_inputs) == 0));
    request.inputs = inputs;
    return nm_member_number(work->task.ctx, &request.frame, changes, "frame", NULL) && nm_work_evaluate(work, &request);
}

static bool evaluate(running_job *self) {
    nm_work *work = &self->work;
    nm_request request;
    nm_ctx *ctx = nm_work_step(work);
    NM_TRY(ctx);
    if (self->text)
        NM_TRY(self->json = nm_parse_json(ctx, self->text->pieces->bytes, self->text->size));
    if (self->job->kind == NM_CALL_BY_URL)
        return nm_work_evaluate_written_url(work, self->json);
    NM_TRY(work->compiled ? nm_read_request(ctx, &request, self->json)
                          : nm_work_plan_request(work, &request, self->json));
    return self->job->row ? evaluate_row(work, request, self->job->changes) : nm_work_evaluate(work, &request);
}

// A large tree takes too long to free for the loop to do it.
static bool run_and_tidy(nm_task *task) {
    running_job *self = (running_job *)task;
    if (evaluate(self))
        self->packed = nm_jobs_pack(self->runner->jobs, self->work.answer);
    if (!self->job->row)
        json_decref(NM_TAKE(self->json));
    return self->packed != NULL;
}

static void destroy_shared(void *block) {
    shared_request *shared = block;
    json_decref(shared->json);
    nm_release(shared->compiled);
}

static void share_request(const running_job *self) {
    nm_lru *batches = &self->runner->batches;
    if (!self->job->row || !self->work.compiled || nm_lru_find(batches, self->job->batch.text))
        return;
    NM_AUTO shared_request *shared = nm_alloc_object(self->runner->heap, sizeof *shared, destroy_shared);
    if (!shared)
        return;
    *shared = (shared_request){json_incref(self->json), nm_retain(self->work.compiled)};
    if (nm_lru_add(self->runner->heap, batches, self->job->batch.text, shared, 0) &&
        batches->count > BATCHES_KEPT_READY)
        nm_lru_remove(batches, batches->oldest);
}

static bool find_request(running_job *self) {
    nm_runner *runner = self->runner;
    nm_lru_entry *entry = nm_lru_find(&runner->batches, self->job->batch.text);
    if (!entry)
        return (self->text = nm_jobs_request(runner->jobs, self->job->id.text, &self->work.task.error)) != NULL;
    const shared_request *shared = entry->value;
    nm_lru_touch(&runner->batches, entry);
    self->json = json_incref(shared->json);
    self->work.compiled = nm_retain(shared->compiled);
    self->work.graph = self->job->graph;
    return true;
}

static void sample_progress(uv_timer_t *timer) {
    nm_runner *runner = timer->data;
    for (running_job *self = LIST_FIRST(&runner->running); self; self = LIST_NEXT(self, link)) {
        nm_progress progress;
        if (nm_task_progress(&self->work.task, &progress))
            nm_jobs_advance(runner->jobs, self->job->id.text, &progress);
    }
}

static void finish(nm_task *task) {
    running_job *self = (running_job *)task;
    nm_runner *runner = self->runner;
    LIST_REMOVE(self, link);
    if (LIST_EMPTY(&runner->running))
        uv_timer_stop(&runner->sampler);
    share_request(self);
    char *profile = self->work.keeper.profile;
    nm_jobs_finish(runner->jobs, self->job->id.text,
                   &(nm_outcome){self->packed, &task->error, {profile, profile ? strlen(profile) : 0}});
    nm_work_release(&self->work);
    nm_release(self->job);
    nm_release(self->text);
    nm_release(self->packed);
    json_decref(self->json);
    free(self);
}

static bool claim(nm_runner *runner) {
    nm_workers_status workers = nm_workers_report(runner->workers);
    NM_AUTO const nm_job *job =
        workers.unfinished < workers.threads ? nm_jobs_claim(runner->jobs, runner->takes_calls) : NULL;
    NM_TRY(job);
    running_job *self = malloc(sizeof *self);
    if (!self) {
        nm_jobs_finish(runner->jobs, job->id.text, &(nm_outcome){.error = &(nm_error){NM_CANCELLED}});
        return false;
    }
    *self =
        (running_job){.work = {.task = {run_and_tidy, finish}, .engine = &self->engine, .is_job = !runner->takes_calls},
                      .engine = *runner->engine,
                      .runner = runner,
                      .job = NM_TAKE(job)};
    nm_engine_restrict(&self->engine, &self->job->allowance);
    if (LIST_EMPTY(&runner->running))
        uv_timer_start(&runner->sampler, sample_progress, SAMPLE_MILLISECONDS, SAMPLE_MILLISECONDS);
    LIST_INSERT_HEAD(&runner->running, self, link);
    if (find_request(self))
        nm_workers_submit(runner->workers, &self->work.task);
    else
        finish(&self->work.task);
    return true;
}

// Whatever queued a job or freed a worker did so on this turn of the loop.
static void fill_workers(uv_prepare_t *handle) {
    while (claim(handle->data)) {
    }
}

void nm_runner_start(nm_runner *runner, uv_loop_t *loop) {
    LIST_INIT(&runner->running);
    uv_prepare_init(loop, &runner->before_waiting);
    uv_timer_init(loop, &runner->sampler);
    runner->before_waiting.data = runner->sampler.data = runner;
    uv_prepare_start(&runner->before_waiting, fill_workers);
}

void nm_runner_stop_claiming(nm_runner *runner) {
    uv_prepare_stop(&runner->before_waiting);
}

void nm_runner_release(nm_runner *runner) {
    nm_lru_release(&runner->batches);
}

void nm_runner_stop_job(nm_runner *runner, const char *id) {
    for (running_job *running = LIST_FIRST(&runner->running); running; running = LIST_NEXT(running, link)) {
        if (strcmp(running->job->id.text, id) == 0)
            nm_task_cancel(&running->work.task);
    }
}

void nm_runner_observe_batch(nm_runner *runner, const nm_job_batch *batch) {
    nm_lru_entry *entry = nm_batch_is_over(batch) ? nm_lru_find(&runner->batches, batch->id.text) : NULL;
    if (entry)
        nm_lru_remove(&runner->batches, entry);
}
