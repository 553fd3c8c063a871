// A front end's copy of all jobs and batches. For the loop.
//
// It is a function of the bucket's entries and their revisions, and of nothing else, so all front ends agree. A
// sequence number is a revision, with low bits that order what one write does to many rows, or count a job's steps of
// progress.
#pragma once

#include "server/store/nats/entries.h"
#include "server/store/nats/litter.h"

enum { NM_MINOR_BITS = 24, NM_LAST_MINOR = (1 << NM_MINOR_BITS) - 1 };

// Zeroed, it is queued. A catalogue has a million of these.
typedef struct nm_row {
    int64_t revision, since; // of its entry
    int64_t sequence;
    double started, finished, run_seconds, write_seconds;
    size_t size;
    const char *worker;   // borrowed from the mirror's names
    const char *details;  // JSON: its error, or its warnings if it has any
    nm_progress *current; // while it runs
    uint8_t hash[32];
    uint32_t crc32, other_bytes;
    float progress;
    int round;
    uint8_t stored, state; // a cancel of its round may overrule what is stored
    uint8_t format, crashes;
    bool cancel_requested, never_ran;
} nm_row;

typedef struct nm_tracked_round {
    const nm_round *round;
    int64_t revision, cancelled; // the second is zero unless it was
    double cancelled_at;
} nm_tracked_round;

typedef struct nm_ending {
    int64_t sequence;
    int index;
} nm_ending;

// An order with all that has happened to it. A counted object.
typedef struct nm_tracked {
    const nm_shared_order *order;
    nm_job_batch view; // less its progress and its pace
    nm_row *rows;
    nm_tracked_round *rounds;
    int round_count;
    nm_ending *endings; // in order; a row that was retried has left a stale one
    int ending_count;
    size_t result_bytes, other_bytes;
    double under_way, pace_start, latest_end;
    int pace_ended;
    int64_t job_entries; // so far

    bool is_leaving;                  // retention has taken it, so it is hidden while the bucket hears of that
    uint64_t check_due, check_period; // for nm_repair_orders
    int repairs;
    TAILQ_ENTRY(nm_tracked) link;
} nm_tracked;

typedef struct nm_mirror {
    bool is_live;                                  // it has caught up, so that reads hold and changes are news
    nm_lru orders;                                 // by stem, in the order of their submission
    nm_lru keys;                                   // the same, by their idempotency keys' digests
    nm_lru names;                                  // of workers
    nm_lru litter;                                 // see litter.h
    TAILQ_HEAD(, nm_tracked) unfinished, finished; // the second in the order in which they did
    nm_jobs_status totals;
    int waiting_orders, finished_orders;
    size_t finished_bytes;
    int chores; // errands of upkeep that are under way
} nm_mirror;

// So that upkeep leaves threads for clients.
enum { NM_MOST_CHORES = 8 };

typedef enum nm_key_kind { NM_ROUND_KEY, NM_CANCEL_KEY, NM_JOB_KEY, NM_RECORD_KEY, NM_OTHER_KEY } nm_key_kind;

// An entry of the bucket, with the bytes that it names.
typedef struct nm_update {
    nm_subject key;
    nm_key_kind kind;
    nm_stem stem;
    int number; // of the round or the row
    nm_entry entry;
    const nm_shared_order *order;
    const nm_round *round;
} nm_update;

// Also sets up a zeroed one.
void nm_mirror_clear(nm_cluster *cluster);
// False when the machine is out of memory, which leaves it unfit.
NM_CHECKED bool nm_mirror_apply(nm_cluster *cluster, const nm_update *update);
// One item of the "jobs" in a member's report.
void nm_mirror_advance(nm_cluster *cluster, const json_t *report);
void nm_set_leaving(nm_cluster *cluster, nm_tracked *tracked, bool is_leaving);

// Borrowed, or NULL. The first finds one that is leaving too; the second takes the id of a job or of a batch.
nm_tracked *nm_find_tracked(const nm_cluster *cluster, const nm_stem *stem);
nm_tracked *nm_find_by_id(const nm_cluster *cluster, const char *id, int *row);
nm_tracked *nm_find_tracked_batch(const nm_cluster *cluster, const char *id);

// --- rows.c. These keep their order's counts, and say whether clients would see a change.

NM_CHECKED bool nm_row_take_entry(nm_cluster *cluster, nm_tracked *tracked, int index, const nm_entry *entry,
                                  bool *is_news);
bool nm_row_take_cancel(nm_tracked *tracked, int index);
void nm_row_take_retry(nm_tracked *tracked, int index);
bool nm_row_take_progress(nm_ctx *heap, nm_tracked *tracked, int index, const json_t *report);
void nm_row_clear(nm_row *row);

// As clients see them. The first is a counted object, or NULL when the machine is out of memory.
const nm_job *nm_row_view(nm_ctx *heap, const nm_tracked *tracked, int index);
nm_job_batch nm_tracked_view(const nm_tracked *tracked);
