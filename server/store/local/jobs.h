// Jobs in SQLite: what its files share.
//
// The database knows a job as queued or as over. That one is running is known only in memory, so starting it costs no
// commit and a crash leaves nothing to undo. Memory follows the database as each change is done, and where the two
// differ for a moment, reads go by memory.
#pragma once

#include "server/store/local/crash_marks.h"
#include "server/store/local/disk.h"
#include "server/store/local/orders.h"
#include "server/store/store.h"

#include <stdatomic.h>

// An order that has not finished. A counted object.
typedef struct nm_lane {
    nm_stored_order order;
    int claimed;         // its jobs in `claims`
    int running;         // of those, the ones that a worker has
    int64_t next_serial; // no job before this one waits
    int64_t sequence;    // of its latest change that was not stored
    bool is_in_turns;
    TAILQ_ENTRY(nm_lane) link;
    double pace_start; // when the first of its jobs was claimed since it became a lane
    int pace_ended;    // how many have ended since
} nm_lane;

typedef struct nm_order_change nm_order_change;

typedef struct nm_local_jobs {
    nm_jobs base;
    nm_disk *disk;
    nm_store_options options;
    _Atomic int64_t sequence; // the writer takes numbers too
    int64_t first_sequence;   // of this process
    nm_totals totals;
    nm_error trouble;
    nm_error read_failure; // until the next tick

    nm_lru lanes;                                         // by stem
    nm_lru claims;                                        // nm_stored_job, by id
    TAILQ_HEAD(, nm_lane) turns[2 * NM_TOP_PRIORITY + 1]; // the lanes that have a job waiting, by priority
    int lanes_in_turns;
    nm_crash_marks marks;
    size_t unsaved_bytes; // of results on their way to the disk
    bool is_recovering;   // until the last crash is accounted for
    bool runs_one_alone;  // or waits until it can

    int submissions;                      // on their way to the disk
    int64_t submitted_rows;               // of those
    LIST_HEAD(, nm_order_change) cancels; // likewise
    bool is_expiring;
    bool is_closing; // so nothing more may be posted
} nm_local_jobs;

// On failure the cause is in the disk's reading connection.
NM_CHECKED bool nm_jobs_load(nm_local_jobs *jobs, nm_disk *disk, const nm_store_options *options);
// Once the writer has stopped.
void nm_jobs_unload(nm_local_jobs *jobs);

static inline int64_t nm_next_sequence(nm_local_jobs *jobs) {
    return ++jobs->sequence;
}

// --- The members of its table

void nm_local_cancel(void *store, const char *id, nm_receipt *receipt);
void nm_local_retry(void *store, const char *id, nm_receipt *receipt);
void nm_local_delete(void *store, const char *id, nm_receipt *receipt);
const nm_job *nm_local_claim(void *store, bool takes_call);
void nm_local_advance(void *store, const char *id, const nm_progress *progress);
void nm_local_list(void *store, const nm_job_filter *filter, nm_page *page);
void nm_local_list_batches(void *store, const char *owner, nm_page *page);
void nm_local_list_finished(void *store, const char *batch, nm_page *page);
const void *nm_local_pack(void *store, const nm_answer *answer);
void nm_local_finish(void *store, const char *id, const nm_outcome *outcome);
const nm_error *nm_local_read_error(void *store);
const nm_job *nm_local_get(void *store, const char *id);
const nm_job_batch *nm_local_get_batch(void *store, const char *id);
const nm_output *nm_local_request(void *store, const char *id, nm_error *error);
void nm_local_fetch(void *store, const void *subject, nm_job_part part, nm_receipt *receipt);
nm_jobs_status nm_local_report(void *store);
bool nm_local_knows_key(void *store, const char *owner, const char *key);
void nm_local_submit(void *store, const nm_submission *submission, nm_receipt *receipt);

// --- reads.c

// The loop's connection, with its last failure put aside.
nm_sql *nm_reading(nm_local_jobs *jobs);
// A JSON array of the serial numbers of the claimed jobs. The caller frees it.
char *nm_claimed_serials(const nm_local_jobs *jobs);
// A job that was running before a restart must not seem older now that it is queued.
void nm_raise_sequence(const nm_local_jobs *jobs, nm_job *job);
// Counted objects, as clients see them. NULL on failure.
const nm_job *nm_view_job(nm_local_jobs *jobs, nm_sql *sql, const nm_stored_order *order, int64_t serial);
const nm_job_batch *nm_view_batch(const nm_local_jobs *jobs, const nm_stored_order *order);
bool nm_find_batch(nm_local_jobs *jobs, const char *id, nm_stored_order *order);
void nm_announce_job(nm_local_jobs *jobs, const nm_job *job);
void nm_announce_batch(nm_local_jobs *jobs, const nm_stored_order *order, bool in_bulk);

// --- lanes.c

nm_lane *nm_find_lane(const nm_local_jobs *jobs, const nm_stem *stem);
nm_stored_job *nm_find_claim(const nm_local_jobs *jobs, const char *id);
// Makes, updates or drops the order's lane.
void nm_adopt_order(nm_local_jobs *jobs, const nm_stored_order *order);
// Takes a queued job out of its lane, as running but with no worker.
NM_CHECKED bool nm_add_claim(nm_local_jobs *jobs, nm_lane *lane, nm_stored_job *claim);
// Its worker has stopped.
void nm_vacate_slot(nm_local_jobs *jobs, nm_stored_job *claim);
void nm_drop_claim(nm_local_jobs *jobs, const nm_stored_job *claim, bool has_ended);

// --- order_change.c

// A counted object that releases itself when it is done.
struct nm_order_change {
    nm_change change;
    nm_local_jobs *jobs;
    // On the writer. It may be called again after a rollback. Without one, retention alone is applied.
    nm_verdict (*apply)(nm_order_change *self, nm_sql *sql);
    // On the loop, whatever the verdict, before memory follows the database and observers are told. May be NULL.
    void (*settle)(nm_order_change *self);
    nm_receipt *receipt; // may be NULL
    nm_stem stem;
    int row; // of the job that it concerns, or zero for the whole order

    nm_verdict verdict;
    bool made_change;      // for `apply` to set, if there is something to tell
    nm_stored_order order; // before `apply`, and then after it
    nm_stored_job *job;    // these two are as the change left them
    nm_totals totals;
    LIST_ENTRY(nm_order_change) link;
};

// `size` is that of a struct that starts with one. On failure it gives NULL, having answered the receipt.
void *nm_order_change_new(nm_local_jobs *jobs, const char *id, nm_receipt *receipt, size_t size,
                          nm_destructor *destroy);

typedef struct nm_kept_bytes {
    int64_t results, other;
} nm_kept_bytes;

// For `apply`: adds to the order's counts of jobs that are over, which finishes it or takes it up again.
void nm_count_ended(nm_order_change *change, nm_sql *sql, nm_job_state state, int count, nm_kept_bytes bytes);
// Forgets what has grown too old.
void nm_jobs_tick(nm_local_jobs *jobs);

// --- outcomes.c

// Posts an end for a claim that has no worker.
void nm_save_outcome(nm_local_jobs *jobs, nm_stored_job *claim, const nm_outcome *outcome);

// --- recovery.c

NM_CHECKED bool nm_start_recovery(nm_local_jobs *jobs);
