#include "server/store/jobs.h"

#include <string.h>
#include <sys/queue.h>

const char *const nm_job_state_names[NM_JOB_STATE_COUNT] = {"queued", "running", "succeeded", "failed", "cancelled"};

typedef struct entry {
    nm_job job;
    nm_order order;          // while it is queued
    TAILQ_ENTRY(entry) link; // in `queued` or `finished`
} entry;

struct nm_jobs {
    nm_ctx *ctx;
    nm_retention retention;
    nm_job_observer *observer;
    void *observer_data;
    nm_lru table; // in order of submission
    TAILQ_HEAD(, entry) queued, finished;
    nm_jobs_status status;
};

void nm_order_release(nm_order *order) {
    nm_release(NM_TAKE(order->request.bytes));
    nm_holdings_release(&order->needs);
}

static void destroy_entry(void *block) {
    entry *kept = block;
    nm_order_release(&kept->order);
    nm_release(kept->job.answer);
}

static void destroy_jobs(void *block) {
    nm_jobs *jobs = block;
    nm_lru_release(&jobs->table);
}

nm_jobs *nm_jobs_in_memory(nm_ctx *ctx, nm_retention retention, nm_job_observer *observer, void *data) {
    nm_jobs *jobs = nm_alloc_object(ctx, sizeof *jobs, destroy_jobs);
    NM_TRY(jobs);
    *jobs = (nm_jobs){.ctx = ctx, .retention = retention, .observer = observer, .observer_data = data};
    TAILQ_INIT(&jobs->queued);
    TAILQ_INIT(&jobs->finished);
    return jobs;
}

static entry *find(nm_jobs *jobs, const char *id) {
    const nm_lru_entry *found = nm_lru_find(&jobs->table, id);
    return found ? found->value : NULL;
}

static void set_state(nm_jobs *jobs, nm_job *job, nm_job_state state) {
    jobs->status.counts[job->state]--;
    jobs->status.counts[state]++;
    job->state = state;
    jobs->observer(jobs->observer_data, job);
}

static bool keeps_too_much(const nm_jobs *jobs) {
    int finished = jobs->table.count - jobs->status.counts[NM_JOB_QUEUED] - jobs->status.counts[NM_JOB_RUNNING];
    return finished > 1 && (finished > jobs->retention.jobs || jobs->status.result_bytes > jobs->retention.bytes);
}

static void forget_oldest(nm_jobs *jobs) {
    entry *oldest = TAILQ_FIRST(&jobs->finished);
    TAILQ_REMOVE(&jobs->finished, oldest, link);
    jobs->status.counts[oldest->job.state]--;
    jobs->status.result_bytes -= oldest->job.answer ? oldest->job.answer->bytes : 0;
    nm_lru_remove(&jobs->table, nm_lru_find(&jobs->table, oldest->job.id.text));
}

static void end(nm_jobs *jobs, entry *kept, nm_job_state state) {
    nm_job *job = &kept->job;
    job->finished = nm_wall_time();
    job->progress = (nm_progress){.fraction = state == NM_JOB_SUCCEEDED ? 1 : job->progress.fraction};
    TAILQ_INSERT_TAIL(&jobs->finished, kept, link);
    set_state(jobs, job, state);
    while (keeps_too_much(jobs))
        forget_oldest(jobs);
}

const nm_job *nm_jobs_submit(nm_jobs *jobs, const nm_id *graph, nm_order *order) {
    NM_AUTO entry *kept = nm_alloc_object(jobs->ctx, sizeof *kept, destroy_entry);
    NM_TRY(kept);
    kept->job = (nm_job){.id = nm_id_random(), .graph = *graph, .created = nm_wall_time()};
    NM_TRY(nm_lru_add(jobs->ctx, &jobs->table, kept->job.id.text, kept, 0));
    kept->order = *order;
    *order = (nm_order){0};
    TAILQ_INSERT_TAIL(&jobs->queued, kept, link);
    jobs->status.counts[NM_JOB_QUEUED]++;
    jobs->observer(jobs->observer_data, &kept->job);
    return nm_retain(&kept->job);
}

const nm_job *nm_jobs_get(nm_jobs *jobs, const char *id) {
    entry *kept = find(jobs, id);
    return kept ? nm_retain(&kept->job) : NULL;
}

const nm_job *nm_jobs_cancel(nm_jobs *jobs, const char *id) {
    entry *kept = find(jobs, id);
    NM_TRY(kept);
    nm_job *job = nm_retain(&kept->job);
    if (nm_job_is_over(job) || job->cancel_requested)
        return job;
    job->cancel_requested = true;
    if (job->state == NM_JOB_RUNNING) {
        jobs->observer(jobs->observer_data, job);
        return job;
    }
    TAILQ_REMOVE(&jobs->queued, kept, link);
    nm_order_release(&kept->order);
    end(jobs, kept, NM_JOB_CANCELLED);
    return job;
}

static bool has_state(const void *job, int states) {
    return states & (1 << ((const nm_job *)job)->state);
}

void nm_jobs_list(nm_jobs *jobs, int states, nm_page *page) {
    nm_page_fill(page, &jobs->table, has_state, states);
}

nm_jobs_status nm_jobs_report(nm_jobs *jobs) {
    return jobs->status;
}

bool nm_jobs_claim(nm_jobs *jobs, nm_id *id, nm_order *order) {
    entry *kept = TAILQ_FIRST(&jobs->queued);
    NM_TRY(kept);
    TAILQ_REMOVE(&jobs->queued, kept, link);
    *id = kept->job.id;
    *order = kept->order;
    kept->order = (nm_order){0};
    kept->job.started = nm_wall_time();
    set_state(jobs, &kept->job, NM_JOB_RUNNING);
    return true;
}

void nm_jobs_advance(nm_jobs *jobs, const char *id, const nm_progress *progress) {
    entry *kept = find(jobs, id);
    if (!kept || kept->job.state != NM_JOB_RUNNING)
        return;
    nm_progress *known = &kept->job.progress;
    if (progress->fraction == known->fraction && strcmp(progress->node, known->node) == 0 &&
        strcmp(progress->group, known->group) == 0)
        return;
    *known = *progress;
    jobs->observer(jobs->observer_data, &kept->job);
}

void nm_jobs_finish(nm_jobs *jobs, const char *id, const nm_answer *answer, const nm_error *error) {
    entry *kept = find(jobs, id);
    if (!kept || kept->job.state != NM_JOB_RUNNING)
        return;
    if (kept->job.cancel_requested || (!answer && error->code == NM_CANCELLED)) {
        end(jobs, kept, NM_JOB_CANCELLED);
    } else if (answer) {
        kept->job.answer = nm_retain(answer);
        jobs->status.result_bytes += answer->bytes;
        end(jobs, kept, NM_JOB_SUCCEEDED);
    } else {
        kept->job.error = *error;
        end(jobs, kept, NM_JOB_FAILED);
    }
}
