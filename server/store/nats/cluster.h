// A store that many processes share through NATS JetStream: what its files have in common.
//
// The bucket is the truth (entries.h). A front end follows it into a mirror, from which the loop reads at once. A
// worker pulls a ticket from the queue, claims the job in the bucket by revision, and acknowledges once the outcome is
// there. No process has a role that another lacks, and none talks to NATS on its loop: errands do.
#pragma once

#include "server/store/nats/claims.h"
#include "server/store/nats/follower.h"
#include "server/store/nats/members.h"
#include "server/store/nats/mirror.h"
#include "server/store/nats/records.h"

typedef struct nm_cluster {
    nm_store base;
    nm_jobs jobs;
    nm_library library;
    nm_store_options options;
    nm_ctx *heap;
    nm_stem id; // of this member
    nm_link link;
    nm_errands errands;
    uv_timer_t timer;
    nm_error trouble;                         // as it was last reported
    atomic_bool open_ranks[NM_CALL_RANK + 1]; // whose consumers are known to exist
    bool is_probing;

    nm_follower follower;
    nm_mirror mirror;
    nm_records records;
    nm_members members;
    nm_claims claims;
    nm_lru calls;     // that wait for their answers, by id
    nm_backlog ahead; // submissions on their way
} nm_cluster;

#define NM_CLUSTER_OF(self, member) ((nm_cluster *)((char *)(self)-offsetof(nm_cluster, member)))

static inline uint64_t nm_cluster_now(const nm_cluster *cluster) {
    return uv_now(cluster->timer.loop);
}

static inline uint64_t nm_lease_milliseconds(const nm_cluster *cluster) {
    return (uint64_t)(cluster->options.cluster.lease_seconds * 1e3);
}

// How long what nothing names is left alone, and so how long a mirror may be out of touch.
static inline uint64_t nm_litter_milliseconds(const nm_cluster *cluster) {
    return 20 * nm_lease_milliseconds(cluster);
}

// --- favours.c

typedef struct nm_errand_type {
    size_t size; // of a struct that starts with an errand
    bool (*run)(nm_errand *errand);
    void (*done)(nm_errand *errand);
    nm_destructor *destroy;
} nm_errand_type;

// Zeroed but for the errand. NULL when the machine is out of memory.
void *nm_errand_new(nm_cluster *cluster, nm_errand_type type);
// Takes the errand, and accepts NULL.
void nm_post(void *errand, nm_pace pace);
// Copies the message, and does not say whether it arrived.
void nm_send_later(nm_cluster *cluster, const char *subject, const char *text, const char *reply);

// An errand that a client waits for.
typedef struct nm_favour {
    nm_errand errand;
    nm_receipt *receipt; // may be NULL
} nm_favour;

// NULL if it has answered the receipt instead, as it does while NATS cannot be reached.
void *nm_favour_new(nm_cluster *cluster, nm_receipt *receipt, nm_errand_type type);
// Gives this verdict, unless the errand failed.
void nm_favour_answer(nm_errand *errand, nm_verdict verdict);
// A whole `done` function, for one that succeeds as NM_CHANGE_STORED.
void nm_favour_done(nm_errand *errand);

// An errand of upkeep, whose `done` takes one from the mirror's chores. NULL if this is no time for one.
void *nm_chore_new(nm_cluster *cluster, nm_errand_type type);

// Not for the loop: makes sure that this release's level of the rank has its consumer.
NM_CHECKED bool nm_open_rank(nm_trip *trip, nm_cluster *cluster, int rank);

// --- The members of the tables

// reads.c
const nm_error *nm_cluster_read_error(void *self);
const nm_job *nm_cluster_get(void *self, const char *id);
const nm_job_batch *nm_cluster_get_batch(void *self, const char *id);
void nm_cluster_list(void *self, const nm_job_filter *filter, nm_page *page);
void nm_cluster_list_batches(void *self, const char *owner, nm_page *page);
void nm_cluster_list_finished(void *self, const char *batch, nm_page *page);
nm_jobs_status nm_cluster_report(void *self);

// fetches.c
void nm_cluster_catch_up(void *self, const nm_record_name *wanted, nm_receipt *receipt);
void nm_cluster_fetch(void *self, const void *subject, nm_job_part part, nm_receipt *receipt);

// submissions.c
bool nm_cluster_knows_key(void *self, const char *owner, const char *key);
void nm_cluster_submit(void *self, const nm_submission *submission, nm_receipt *receipt);
void nm_cluster_retry(void *self, const char *id, nm_receipt *receipt);

// cancels.c
void nm_cluster_cancel(void *self, const char *id, nm_receipt *receipt);

// deletions.c
void nm_cluster_delete(void *self, const char *id, nm_receipt *receipt);
void nm_apply_retention(nm_cluster *cluster);
// Not for the loop: deletes all of such a job but its mark.
NM_CHECKED bool nm_erase_plain_job(nm_trip *trip, const nm_stem *stem);

// calls.c
void nm_cluster_call(void *self, nm_remote_call *call);
void nm_cluster_abandon(void *self, nm_remote_call *call);
void nm_receive_answer(nm_cluster *cluster, const nm_letter *letter);
void nm_calls_tick(nm_cluster *cluster);

// --- tickets.c

// Issues the first tickets of the order's latest round.
void nm_start_round(nm_cluster *cluster, const nm_tracked *tracked);
// Finds unfinished orders that have no ticket, as when a front end died between storing one and issuing them.
void nm_repair_orders(nm_cluster *cluster);
