// Where jobs are kept, for the loop thread alone. The side that serves clients and the side that runs jobs meet only
// here, by id: one submits, reads and cancels; the other claims, reports and finishes; both observe changes. So an
// implementation may put a disk or a network between them.
#pragma once

#include "proto/evaluate.h"
#include "server/store/record.h"

// The last three are final.
typedef enum nm_job_state {
    NM_JOB_QUEUED,
    NM_JOB_RUNNING,
    NM_JOB_SUCCEEDED,
    NM_JOB_FAILED,
    NM_JOB_CANCELLED,
    NM_JOB_STATE_COUNT,
} nm_job_state;

extern const char *const nm_job_state_names[NM_JOB_STATE_COUNT];

typedef struct nm_progress {
    float fraction;
    char group[128]; // these two are empty outside any node
    char node[128];
} nm_progress;

// A counted object. Read it at once: it may or may not follow later changes.
typedef struct nm_job {
    nm_id id;
    nm_id graph;
    nm_job_state state;
    bool cancel_requested;
    nm_progress progress;
    double created, started, finished; // zero until then
    nm_error error;                    // if it failed
    const nm_answer *answer;           // if it succeeded
} nm_job;

static inline bool nm_job_is_over(const nm_job *job) {
    return job->state >= NM_JOB_SUCCEEDED;
}

// All that it takes to run a job.
typedef struct nm_order {
    nm_blob request;
    nm_holdings needs;
} nm_order;

void nm_order_release(nm_order *order);

// The oldest finished jobs are forgotten to stay within these; never the latest.
typedef struct nm_retention {
    int jobs;
    size_t bytes;
} nm_retention;

typedef struct nm_jobs_status {
    int counts[NM_JOB_STATE_COUNT];
    size_t result_bytes;
} nm_jobs_status;

// A counted object.
typedef struct nm_jobs nm_jobs;
// Hears of every change, after it is made. It may read the store, but not change it.
typedef void nm_job_observer(void *data, const nm_job *job);

// The context serves the store's own allocations, so it must outlive it.
NM_CHECKED nm_jobs *nm_jobs_in_memory(nm_ctx *ctx, nm_retention retention, nm_job_observer *observer, void *data);

// Moves the order out of *order. NULL when the machine is out of memory.
const nm_job *nm_jobs_submit(nm_jobs *jobs, const nm_id *graph, nm_order *order);
// Both give NULL if there is no such job. A queued job ends at once; a running one when its runner has stopped.
const nm_job *nm_jobs_get(nm_jobs *jobs, const char *id);
const nm_job *nm_jobs_cancel(nm_jobs *jobs, const char *id);
// `states` has a bit for each state that is wanted.
void nm_jobs_list(nm_jobs *jobs, int states, nm_page *page);
nm_jobs_status nm_jobs_report(nm_jobs *jobs);

// Starts the job that has waited longest. False if none waits.
bool nm_jobs_claim(nm_jobs *jobs, nm_id *id, nm_order *order);
void nm_jobs_advance(nm_jobs *jobs, const char *id, const nm_progress *progress);
// `answer` is NULL on failure. It is in place before the state changes. A late or repeated call changes nothing.
void nm_jobs_finish(nm_jobs *jobs, const char *id, const nm_answer *answer, const nm_error *error);
