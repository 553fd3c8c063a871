#include "server/work/runner.h"

#include "server/store/memory_jobs.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_MILLISECONDS = 50 };

typedef struct nm_running_job {
    nm_work work;
    nm_runner *runner;
    nm_id id;
    LIST_ENTRY(nm_running_job) link;
} running_job;

static void sample_progress(uv_timer_t *timer) {
    nm_runner *runner = timer->data;
    for (running_job *job = LIST_FIRST(&runner->running); job; job = LIST_NEXT(job, link)) {
        nm_progress progress;
        if (nm_task_progress(&job->work.task, &progress))
            nm_jobs_advance(runner->jobs, job->id.text, &progress);
    }
}

static void finish(nm_task *task) {
    running_job *job = (running_job *)task;
    nm_runner *runner = job->runner;
    LIST_REMOVE(job, link);
    if (LIST_EMPTY(&runner->running))
        uv_timer_stop(&runner->sampler);
    nm_jobs_finish(runner->jobs, job->id.text, &(nm_outcome){.answer = job->work.answer, .error = &task->error});
    nm_work_release(&job->work);
    free(job);
}

static bool claim(nm_runner *runner) {
    NM_TRY(nm_jobs_report(runner->jobs).counts[NM_JOB_QUEUED] > 0);
    nm_workers_status workers = nm_workers_report(runner->workers);
    NM_TRY(workers.unfinished < workers.threads);
    running_job *job = malloc(sizeof *job);
    NM_TRY(job);
    *job = (running_job){.work = {.task = {nm_fulfil_order, finish}, .engine = runner->engine}, .runner = runner};
    NM_AUTO const nm_job *claimed = nm_jobs_claim(runner->jobs, &job->work.order.request);
    if (!claimed) {
        free(job);
        return false;
    }
    job->id = claimed->id;
    if (!nm_holdings_add_all(runner->heap, &job->work.order.needs, nm_memory_job_needs(claimed)))
        nm_holdings_release(&job->work.order.needs);
    if (LIST_EMPTY(&runner->running))
        uv_timer_start(&runner->sampler, sample_progress, SAMPLE_MILLISECONDS, SAMPLE_MILLISECONDS);
    LIST_INSERT_HEAD(&runner->running, job, link);
    nm_workers_submit(runner->workers, &job->work.task);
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

void nm_runner_observe(nm_runner *runner, const nm_job *job) {
    if (!job->cancel_requested)
        return;
    for (running_job *running = LIST_FIRST(&runner->running); running; running = LIST_NEXT(running, link)) {
        if (strcmp(running->id.text, job->id.text) == 0)
            nm_task_cancel(&running->work.task);
    }
}
