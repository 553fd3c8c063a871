// Jobs and batches as clients see them: snapshots, whatever keeps them.
#pragma once

#include "core/base/limits.h"
#include "proto/evaluate.h"
#include "server/store/common.h"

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

bool nm_progress_equals(const nm_progress *a, const nm_progress *b);

// Who asked, and in which request. Both are UTF-8, and either may be empty.
typedef struct nm_sender {
    char owner[65]; // it is stored, so never a secret
    char request_id[65];
} nm_sender;

// A result without its bytes.
typedef struct nm_result_summary {
    nm_id hash;
    uint32_t crc32;
    nm_format format;
    size_t size;
    double run_seconds, write_seconds;
    json_t *warnings;
} nm_result_summary;

// What a server or a token allows an evaluation, for whoever else comes to run it. Zero is no limit.
typedef struct nm_allowance {
    nm_limits limits;
    bool takes_only_stored;
} nm_allowance;

// A call is an evaluation whose caller waits at a server that does not run it. No client sees it as a job.
typedef enum nm_job_kind { NM_KEPT_JOB, NM_CALL, NM_CALL_BY_URL } nm_job_kind;

// A counted object. Read it at once: it may or may not follow later changes.
typedef struct nm_job {
    nm_id id;
    nm_id graph;
    nm_sender sender;
    int priority;
    nm_id batch;         // empty for a job on its own, which has none of the next three
    int row;             // from 1
    const char *name;    // of the row
    const char *changes; // what the row sets, as JSON: {"inputs": {...}, "frame": 2}
    nm_job_kind kind;
    nm_allowance allowance; // for its runner

    int64_t sequence; // grows with every change, also across restarts, and stays once the job is over
    nm_job_state state;
    bool cancel_requested;
    int crashes;     // of the server, in a row, while it ran
    char worker[64]; // in a cluster, the one that runs or ran it
    nm_progress progress;
    double created, started, finished; // zero until then
    nm_error error;                    // if it failed
    nm_result_summary result;          // if it succeeded
} nm_job;

static inline bool nm_job_is_over(const nm_job *job) {
    return job->state >= NM_JOB_SUCCEEDED;
}

// A job that was running in this many crashes in a row runs with no other; and after this many, it fails.
enum { NM_CRASHES_TO_RUN_ALONE = 2, NM_CRASHES_TO_FAIL = 5 };

// A summary with its bytes again. NULL when the machine is out of memory.
const nm_answer *nm_answer_of_summary(nm_ctx *ctx, const nm_result_summary *result, const nm_output *bytes);

// A counted object that never changes.
typedef struct nm_job_batch {
    nm_id id;
    nm_id graph;
    nm_sender sender;
    int priority;
    int total;

    int64_t sequence; // as a job's
    int counts[NM_JOB_STATE_COUNT];
    bool cancel_requested;
    double progress;          // from 0 to 1
    double seconds_left;      // negative while there is nothing to go by
    double created, finished; // zero until then
} nm_job_batch;

// Until its failed rows are retried.
static inline bool nm_batch_is_over(const nm_job_batch *batch) {
    return batch->counts[NM_JOB_QUEUED] + batch->counts[NM_JOB_RUNNING] == 0;
}
