// What the bucket holds about work. All values are JSON.
//
//   work.STEM.round.0    the order; before that perhaps a draft, which owns blobs that nothing names yet
//   work.STEM.round.N    a retry, with the rows that it takes up; or the mark that the order is deleted
//   work.STEM.cancel.N   the cancel of a batch's round
//   work.STEM.job.ROW    a job that has started or ended. One that has no entry in its round is queued
//
// So a submission, a retry, a cancel and a deletion are each one write, however many rows they concern. A retry and a
// deletion both take the next round's key, so only one of them can win.
#pragma once

#include "server/store/nats/cargo.h"
#include "server/store/nats/queue.h"

nm_subject nm_round_key(const nm_stem *stem, int round);
nm_subject nm_cancel_key(const nm_stem *stem, int round);
nm_subject nm_job_key(const nm_stem *stem, int row);

// The value of a round's key tells what it is under "is". A plain deletion is that of a job on its own that ran once,
// so that its two keys name all that it stored, and NATS need not be searched.
typedef enum nm_round_kind {
    NM_DRAFT,
    NM_ORDER,
    NM_RETRY,
    NM_DELETION,
    NM_PLAIN_DELETION,
    NM_UNKNOWN_ROUND
} nm_round_kind;
nm_round_kind nm_round_kind_of(const json_t *value);
// Writes a draft or a deletion, as nm_bucket_put does.
int64_t nm_mark_round(nm_trip *trip, nm_subject key, nm_round_kind kind, int64_t revision);

// One pass over an order's rows. Each row's ticket is issued when the one `width` before it is taken, so the queue
// holds a few tickets of a batch at a time, and batches take turns. A counted object.
typedef struct nm_round {
    nm_level level;
    int width;
    nm_allowance allowance;
    nm_blob members; // a bit for each row, in a retry
} nm_round;

json_t *nm_describe_allowance(const nm_allowance *allowance);
nm_allowance nm_read_allowance(const json_t *json);
json_t *nm_describe_round(nm_round_kind kind, const nm_round *round);
const nm_round *nm_read_round(nm_trip *trip, const json_t *value);
bool nm_round_has(const nm_round *round, int index);

// A batch, or a job on its own, as it was submitted. A counted object.
typedef struct nm_shared_order {
    nm_stem stem;
    bool is_batch;
    nm_job_batch view; // all that never changes
    nm_id key;         // a digest of the owner and the idempotency key; or empty
    nm_id fingerprint;
    nm_id *needs;
    int need_count;
    size_t bytes;
    nm_blob rows;
    uint32_t *row_starts;     // NULL if the rows are lost
    const nm_output *request; // for a worker
    const nm_error *damage;   // why the rows or the request can never be had; or NULL
} nm_shared_order;

// The ids under "needs", in an order's entry or a record's.
json_t *nm_describe_needs(const nm_holdings *needs);
NM_CHECKED nm_id *nm_read_needs(nm_ctx *heap, const json_t *value, int *count);

nm_id nm_key_digest(const char *owner, const char *key);
// Sends the submission's bytes ahead. `round` is taken, and completed.
json_t *nm_write_order(nm_trip *trip, const nm_stem *stem, const nm_submission *submission, json_t *round);
const nm_shared_order *nm_read_order(nm_trip *trip, const nm_stem *stem, const json_t *value, bool with_request);

// A job on its own is row zero, and rows count from one.
static inline int nm_row_at(const nm_shared_order *order, int index) {
    return index + order->is_batch;
}
// Negative if there is no such row.
int nm_index_of_row(const nm_shared_order *order, int row);
// Sets what never changes. Its texts are borrowed from the order.
void nm_fill_job(nm_job *job, const nm_shared_order *order, int index);

// A job's entry, less its outcome.
typedef struct nm_standing {
    nm_job_state state;
    int round;
    int64_t since;  // the revision from which it has been running, or else its own; zero, in writing, for its own
    int64_t ticket; // its number in the queue, once a worker has taken it
    nm_stem member, claim;
    char worker[64];
    int crashes;
    bool cancel_requested;
    float progress;
    double started, finished;
} nm_standing;

// An entry of an earlier round than this counts as none.
nm_standing nm_read_standing(const nm_entry *entry, int round);
json_t *nm_describe_standing(const nm_standing *standing);

// An outcome adds "error" or "result", and perhaps "profile", a cargo. This takes `cargo`.
json_t *nm_describe_summary(const nm_result_summary *result, json_t *cargo);
// Its warnings are borrowed.
nm_result_summary nm_read_summary(const json_t *result);
