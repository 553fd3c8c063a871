// Where jobs and batches are kept, for the loop thread alone. The side that serves clients and the side that runs jobs
// meet only here, by id: one submits, reads and cancels; the other claims, reports and finishes; both observe changes.
// So an implementation may put a disk or a network between them. Reads answer at once; changes, and what may be
// large, take a receipt.
#pragma once

#include "server/store/job.h"
#include "server/store/record.h"

typedef struct nm_jobs nm_jobs;

// Hears of every change, once reads show it. It may read the store, but not change it.
typedef struct nm_jobs_observer {
    // Not for what happens to many rows at once: the submission, cancel or retry of a batch. The batch tells of those.
    void (*job)(void *data, const nm_job *job);
    // `in_bulk` is set for those three, after which any of its jobs may have changed.
    void (*batch)(void *data, const nm_job_batch *batch, bool in_bulk);
    // A job that this process has claimed is no longer wanted.
    void (*stop)(void *data, const char *id);
    // Changes have been missed, and will not be told.
    void (*lost)(void *data);
    void *data;
} nm_jobs_observer;

// A member that is NULL or zero lets everything through.
typedef struct nm_job_filter {
    const char *owner;
    const char *batch;
    const char *graph;
    int states;        // a bit for each that is wanted
    bool oldest_first; // only with `batch`
} nm_job_filter;

typedef struct nm_jobs_status {
    int counts[NM_JOB_STATE_COUNT];
    int batches, unfinished_batches;
    size_t result_bytes;
    bool durable;        // it outlives the process
    const char *trouble; // why nothing can be stored just now, as a sentence; or NULL. Borrowed until the loop turns.
    int64_t commits;     // since the start
} nm_jobs_status;

typedef enum nm_verdict {
    NM_CHANGE_STORED,
    NM_CHANGE_REPLAYED,   // an earlier submission had this key and fingerprint, so nothing was added
    NM_CHANGE_KEY_REUSED, // it had this key and another fingerprint
    NM_CHANGE_ABSENT,
    NM_CHANGE_UNFINISHED, // so it cannot be deleted
    NM_CHANGE_QUEUE_FULL,
    NM_CHANGE_FAILED,
} nm_verdict;

// Its owner sets `done` and keeps it alive until that is called, once, on the loop. By then the change is durable, or
// was not made. That may be before the function returns.
typedef struct nm_receipt nm_receipt;
struct nm_receipt {
    void (*done)(nm_receipt *receipt);
    nm_verdict verdict;
    nm_id id;         // of the job or the batch
    nm_error error;   // for the last two verdicts
    const void *held; // what was fetched: a counted object, which is then its owner's
};

void nm_answer_receipt(nm_receipt *receipt, nm_verdict verdict, const nm_error *error);

// A batch's rows: for each, a name and then its changes, each ending in NUL.
typedef struct nm_rows {
    nm_blob text;
    int count;
} nm_rows;

// A counted object: a job or a batch that has been checked.
typedef struct nm_submission {
    nm_sender sender;
    char key[256];     // for idempotency, among its owner's; or empty
    nm_id fingerprint; // of all that the client sent, if there is a key
    nm_id graph;
    int priority;
    nm_blob request; // for a batch, what its rows share
    nm_rows rows;    // none for a job on its own
    nm_holdings needs;
} nm_submission;

NM_CHECKED nm_submission *nm_submission_new(nm_ctx *ctx);

// All borrowed.
typedef struct nm_outcome {
    const void *answer; // as nm_jobs_pack made it; NULL on failure
    const nm_error *error;
    nm_blob profile; // JSON; its bytes may be NULL
} nm_outcome;

typedef enum nm_job_part { NM_BATCH_REQUEST, NM_JOB_RESULT, NM_JOB_PROFILE } nm_job_part;

// What an implementation provides. The functions of the same names below say what each does.
typedef struct nm_jobs_table {
    const nm_error *(*read_error)(void *self);
    const nm_job *(*get)(void *self, const char *id);
    const nm_job_batch *(*get_batch)(void *self, const char *id);
    void (*fetch)(void *self, const void *subject, nm_job_part part, nm_receipt *receipt);
    void (*list)(void *self, const nm_job_filter *filter, nm_page *page);
    void (*list_batches)(void *self, const char *owner, nm_page *page);
    void (*list_finished)(void *self, const char *batch, nm_page *page);
    nm_jobs_status (*report)(void *self);
    bool (*knows_key)(void *self, const char *owner, const char *key);
    void (*submit)(void *self, const nm_submission *submission, nm_receipt *receipt);
    void (*cancel)(void *self, const char *id, nm_receipt *receipt);
    void (*retry)(void *self, const char *id, nm_receipt *receipt);
    void (*remove)(void *self, const char *id, nm_receipt *receipt);
    const nm_job *(*claim)(void *self, bool takes_call);
    const nm_output *(*request)(void *self, const char *id, nm_error *error);
    void (*advance)(void *self, const char *id, const nm_progress *progress);
    const void *(*pack)(void *self, const nm_answer *answer);
    void (*finish)(void *self, const char *id, const nm_outcome *outcome);
} nm_jobs_table;

// The first member of an implementation.
struct nm_jobs {
    const nm_jobs_table *table;
};

// --- Reading. Those that give one thing give NULL if there is none.

// Why the latest read came back short, or NULL if nothing went wrong. Borrowed until the next.
const nm_error *nm_jobs_read_error(nm_jobs *jobs);

const nm_job *nm_jobs_get(nm_jobs *jobs, const char *id);
const nm_job_batch *nm_jobs_get_batch(nm_jobs *jobs, const char *id);
// Has the receipt hold an nm_output of one piece. `subject` is a batch, a job that has succeeded, or one that has ended
// in any way; if that never ran, it has no profile and the receipt holds nothing.
void nm_jobs_fetch(nm_jobs *jobs, const void *subject, nm_job_part part, nm_receipt *receipt);

// Pages of nm_job and of nm_job_batch, newest first unless the filter says otherwise. A batch's rows are as old as it
// is, in their own order.
void nm_jobs_list(nm_jobs *jobs, const nm_job_filter *filter, nm_page *page);
void nm_jobs_list_batches(nm_jobs *jobs, const char *owner, nm_page *page);
// A batch's jobs whose last sequence number is above the cursor, in the order in which they ended.
void nm_jobs_list_finished(nm_jobs *jobs, const char *batch, nm_page *page);

// Costs next to nothing.
nm_jobs_status nm_jobs_report(nm_jobs *jobs);

// --- Changing

// Whether the key is taken. If so, submitting it needs only the sender and the fingerprint, and adds nothing.
bool nm_jobs_knows_key(nm_jobs *jobs, const char *owner, const char *key);
void nm_jobs_submit(nm_jobs *jobs, const nm_submission *submission, nm_receipt *receipt);

// Each takes the id of a job or of a batch.
typedef void nm_jobs_action(nm_jobs *jobs, const char *id, nm_receipt *receipt);
// What is queued ends at once; what is running ends when its runner has stopped.
nm_jobs_action nm_jobs_cancel;
// Queues a batch's failed jobs again, under their ids.
nm_jobs_action nm_jobs_retry;
// A batch's jobs go only with it.
nm_jobs_action nm_jobs_delete;

// --- Running

// Starts the job, or else the call, whose turn it is. NULL if none may start.
const nm_job *nm_jobs_claim(nm_jobs *jobs, bool takes_call);
// That of a claimed job, in one piece; or else the cause.
const nm_output *nm_jobs_request(nm_jobs *jobs, const char *id, nm_error *error);
void nm_jobs_advance(nm_jobs *jobs, const char *id, const nm_progress *progress);

// A counted object: the answer, ready to be stored. For a worker, since it is slow for a large one. NULL when the
// machine is out of memory.
const void *nm_jobs_pack(nm_jobs *jobs, const nm_answer *answer);

// The state changes once the outcome is durable. A late or repeated call changes nothing. NM_CANCELLED, where
// no client asked for that, puts the job back in the queue.
void nm_jobs_finish(nm_jobs *jobs, const char *id, const nm_outcome *outcome);
