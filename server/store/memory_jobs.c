#include "server/store/memory_jobs.h"

#include <string.h>
#include <sys/queue.h>

typedef struct entry {
    nm_job job;
    const nm_submission *submission; // until it ends
    const nm_answer *answer;
    nm_blob profile;
    TAILQ_ENTRY(entry) link; // in `queued` or `finished`
} entry;

struct nm_jobs {
    nm_ctx *ctx;
    nm_retention retention;
    int queue;
    int64_t sequence;
    nm_jobs_observer observer;
    nm_lru table; // in order of submission
    TAILQ_HEAD(, entry) queued, finished;
    nm_jobs_status status;
};

static void destroy_entry(void *block) {
    entry *kept = block;
    nm_release(kept->submission);
    nm_release(kept->answer);
    nm_release(kept->profile.bytes);
}

static void destroy_jobs(void *block) {
    nm_jobs *jobs = block;
    nm_lru_release(&jobs->table);
}

nm_jobs *nm_jobs_in_memory(nm_ctx *ctx, nm_retention retention, int queue, nm_jobs_observer observer) {
    nm_jobs *jobs = nm_alloc_object(ctx, sizeof *jobs, destroy_jobs);
    NM_TRY(jobs);
    *jobs = (nm_jobs){.ctx = ctx, .retention = retention, .observer = observer, .queue = queue};
    TAILQ_INIT(&jobs->queued);
    TAILQ_INIT(&jobs->finished);
    return jobs;
}

static entry *find(nm_jobs *jobs, const char *id) {
    const nm_lru_entry *found = nm_lru_find(&jobs->table, id);
    return found ? found->value : NULL;
}

static void announce(nm_jobs *jobs, nm_job *job) {
    job->sequence = ++jobs->sequence;
    jobs->observer.job(jobs->observer.data, job);
}

static void set_state(nm_jobs *jobs, nm_job *job, nm_job_state state) {
    jobs->status.counts[job->state]--;
    jobs->status.counts[state]++;
    job->state = state;
    announce(jobs, job);
}

static bool keeps_too_much(const nm_jobs *jobs) {
    int finished = jobs->table.count - jobs->status.counts[NM_JOB_QUEUED] - jobs->status.counts[NM_JOB_RUNNING];
    return finished > 1 && (finished > jobs->retention.jobs || jobs->status.result_bytes > jobs->retention.bytes);
}

static void forget(nm_jobs *jobs, entry *oldest) {
    TAILQ_REMOVE(&jobs->finished, oldest, link);
    jobs->status.counts[oldest->job.state]--;
    jobs->status.result_bytes -= oldest->answer ? oldest->answer->bytes : 0;
    nm_lru_remove(&jobs->table, nm_lru_find(&jobs->table, oldest->job.id.text));
}

static void end(nm_jobs *jobs, entry *kept, nm_job_state state) {
    nm_job *job = &kept->job;
    nm_release(NM_TAKE(kept->submission));
    job->finished = nm_wall_time();
    job->progress = (nm_progress){.fraction = state == NM_JOB_SUCCEEDED ? 1 : job->progress.fraction};
    TAILQ_INSERT_TAIL(&jobs->finished, kept, link);
    set_state(jobs, job, state);
    while (keeps_too_much(jobs))
        forget(jobs, TAILQ_FIRST(&jobs->finished));
}

static void settle(nm_receipt *receipt, nm_verdict verdict, const nm_id *id) {
    receipt->verdict = verdict;
    receipt->id = id ? *id : (nm_id){0};
    receipt->done(receipt);
}

bool nm_jobs_knows_key(nm_jobs *jobs, const char *owner, const char *key) {
    (void)jobs, (void)owner, (void)key;
    return false;
}

void nm_jobs_submit(nm_jobs *jobs, const nm_submission *submission, nm_receipt *receipt) {
    if (jobs->status.counts[NM_JOB_QUEUED] >= jobs->queue) {
        receipt->error = (nm_error){.detail = "The server's queue of jobs is full (--queue). Try again shortly."};
        settle(receipt, NM_CHANGE_QUEUE_FULL, NULL);
        return;
    }
    NM_AUTO entry *kept = nm_alloc_object(jobs->ctx, sizeof *kept, destroy_entry);
    nm_id id = nm_id_random();
    if (!kept || !nm_lru_add(jobs->ctx, &jobs->table, id.text, kept, 0)) {
        receipt->error = (nm_error){NM_OUT_OF_MEMORY, "The machine ran out of memory."};
        settle(receipt, NM_CHANGE_FAILED, NULL);
        return;
    }
    kept->job = (nm_job){.id = id,
                         .graph = submission->graph,
                         .sender = submission->sender,
                         .priority = submission->priority,
                         .created = nm_wall_time()};
    kept->submission = nm_retain(submission);
    TAILQ_INSERT_TAIL(&jobs->queued, kept, link);
    jobs->status.counts[NM_JOB_QUEUED]++;
    announce(jobs, &kept->job);
    settle(receipt, NM_CHANGE_STORED, &id);
}

const nm_job *nm_jobs_get(nm_jobs *jobs, const char *id) {
    entry *kept = find(jobs, id);
    return kept ? nm_retain(&kept->job) : NULL;
}

const nm_answer *nm_jobs_result(nm_jobs *jobs, const nm_job *job, nm_error *error) {
    (void)jobs, (void)error;
    return nm_retain(((const entry *)job)->answer);
}

nm_blob nm_jobs_profile(nm_jobs *jobs, const nm_job *job) {
    (void)jobs;
    nm_blob profile = ((const entry *)job)->profile;
    return (nm_blob){nm_retain(profile.bytes), profile.size};
}

const nm_holdings *nm_memory_job_needs(const nm_job *job) {
    return &((const entry *)job)->submission->needs;
}

void nm_jobs_cancel(nm_jobs *jobs, const char *id, nm_receipt *receipt) {
    NM_AUTO entry *kept = nm_retain(find(jobs, id));
    nm_job *job = &kept->job;
    if (!nm_job_is_over(job) && !job->cancel_requested) {
        job->cancel_requested = true;
        if (job->state == NM_JOB_RUNNING) {
            announce(jobs, job);
        } else {
            TAILQ_REMOVE(&jobs->queued, kept, link);
            end(jobs, kept, NM_JOB_CANCELLED);
        }
    }
    settle(receipt, NM_CHANGE_STORED, &job->id);
}

void nm_jobs_delete(nm_jobs *jobs, const char *id, nm_receipt *receipt) {
    entry *kept = find(jobs, id);
    bool over = nm_job_is_over(&kept->job);
    if (over)
        forget(jobs, kept);
    settle(receipt, over ? NM_CHANGE_STORED : NM_CHANGE_UNFINISHED, NULL);
}

static bool passes(const void *item, const void *data) {
    const nm_job *job = item;
    const nm_job_filter *filter = data;
    return (!filter->states || filter->states & (1 << job->state)) && !filter->batch &&
           (!filter->owner || strcmp(filter->owner, job->sender.owner) == 0) &&
           (!filter->graph || strcmp(filter->graph, job->graph.text) == 0);
}

void nm_jobs_list(nm_jobs *jobs, const nm_job_filter *filter, nm_page *page) {
    nm_page_fill(page, &jobs->table, passes, filter);
}

nm_jobs_status nm_jobs_report(nm_jobs *jobs) {
    return jobs->status;
}

const nm_job *nm_jobs_claim(nm_jobs *jobs, nm_blob *request) {
    entry *kept = TAILQ_FIRST(&jobs->queued);
    NM_TRY(kept);
    TAILQ_REMOVE(&jobs->queued, kept, link);
    *request = (nm_blob){nm_retain(kept->submission->request.bytes), kept->submission->request.size};
    kept->job.started = nm_wall_time();
    set_state(jobs, &kept->job, NM_JOB_RUNNING);
    return nm_retain(&kept->job);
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
    announce(jobs, &kept->job);
}

void nm_jobs_finish(nm_jobs *jobs, const char *id, const nm_outcome *outcome) {
    const nm_answer *answer = outcome->answer;
    const nm_error *error = outcome->error;
    entry *kept = find(jobs, id);
    if (!kept || kept->job.state != NM_JOB_RUNNING)
        return;
    kept->profile = (nm_blob){nm_retain(outcome->profile.bytes), outcome->profile.size};
    if (kept->job.cancel_requested || (!answer && error->code == NM_CANCELLED)) {
        end(jobs, kept, NM_JOB_CANCELLED);
    } else if (answer) {
        kept->answer = nm_retain(answer);
        kept->job.result = (nm_result_summary){
            nm_id_random(),  0, answer->format, answer->output->size, answer->run_seconds, answer->write_seconds,
            answer->warnings};
        jobs->status.result_bytes += answer->bytes;
        end(jobs, kept, NM_JOB_SUCCEEDED);
    } else {
        kept->job.error = *error;
        end(jobs, kept, NM_JOB_FAILED);
    }
}
