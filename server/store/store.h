// A library and a job store that belong together. For the loop thread.
#pragma once

#include "server/store/jobs.h"
#include "server/store/library.h"

#include <uv.h>

// A finished job or batch is forgotten whole, the one that finished first going first. Age alone takes the latest.
typedef struct nm_retention {
    int count;    // of jobs on their own, and batches
    size_t bytes; // of results, and of the requests, rows, errors and profiles beside them
    double seconds;
} nm_retention;

// How a process joins a cluster.
typedef struct nm_cluster_options {
    const char *nats; // URLs, with commas between them; NULL for a server on its own
    const char *cluster, *name;
    const char *credentials, *authority, *certificate, *key; // files, or NULL
    int replicas;
    double lease_seconds;
} nm_cluster_options;

typedef struct nm_store_options {
    const char *folder; // NULL for a store that ends with the process
    size_t library_bytes;
    nm_retention retention;
    int queue;           // the most jobs on their own, and batches, that may wait
    int64_t queued_rows; // the most jobs that a new batch may bring the queue to
    nm_jobs_observer observer;
    const nm_limits *limits; // that these come from, for refusals

    nm_cluster_options cluster; // this and the rest are for a shared store
    bool has_clients;
    int workers;
} nm_store_options;

// An evaluation for a caller who waits. Its owner sets the first four members, and releases the last two.
typedef struct nm_remote_call {
    nm_receipt receipt; // whose error is the evaluation's, if that failed
    nm_job_kind kind;
    nm_blob request;
    nm_allowance allowance;
    const nm_answer *answer;
    char *profile;
} nm_remote_call;

// What an implementation provides. The functions of the same names below say what each does.
typedef struct nm_store_table {
    void (*tick)(void *self);
    bool (*is_busy)(void *self);
    void (*stop)(void *self);
    void (*close)(void *self);

    void (*catch_up)(void *self, const nm_record_name *wanted, nm_receipt *receipt); // these are for a shared store
    void (*call)(void *self, nm_remote_call *call);
    void (*abandon)(void *self, nm_remote_call *call);
    bool (*is_starting)(void *self);
    void (*drain)(void *self);
    json_t *(*describe_cluster)(void *self);
} nm_store_table;

// The first member of an implementation.
typedef struct nm_store {
    const nm_store_table *table;
    nm_library *library;
    nm_jobs *jobs;
} nm_store;

// The context serves the store's own allocations, so it must outlive it. On failure the loop must still run once.
typedef nm_store *nm_store_opener(nm_ctx *ctx, uv_loop_t *loop, const nm_store_options *options, nm_error *error);
NM_CHECKED nm_store_opener nm_local_store_open;
NM_CHECKED nm_store_opener nm_cluster_open;

// For a moment after it is opened, a shared store does not know yet whether it can be reached.
bool nm_store_is_starting(nm_store *store);

// About once a second.
void nm_store_tick(nm_store *store);
// From here on no job is claimed.
void nm_store_drain(nm_store *store);
// Whether a change is on its way that can be expected to arrive.
bool nm_store_is_busy(nm_store *store);

// Both accept NULL. After the first, every receipt is answered and nothing more may change. The loop must run once
// between the two.
void nm_store_stop(nm_store *store);
void nm_store_close(nm_store *store);

// Whether other processes use it too. The next three are only for one that is.
bool nm_store_is_shared(const nm_store *store);
// Answers once reads show every change that any process had made by now. If a record is wanted and there is one, the
// receipt holds it, which keeps it at hand.
void nm_store_catch_up(nm_store *store, const nm_record_name *wanted, nm_receipt *receipt);
// Has another process evaluate.
void nm_store_call(nm_store *store, nm_remote_call *call);
// Ends a call soon, with NM_CANCELLED; NULL stands for all.
void nm_store_abandon(nm_store *store, nm_remote_call *call);
// Its members, for clients. NULL unless it is shared.
json_t *nm_store_describe_cluster(nm_store *store);

// --- For implementations

typedef struct nm_backlog {
    int orders; // jobs on their own, and batches
    int64_t jobs;
} nm_backlog;

NM_CHECKED bool nm_queue_has_room(const nm_store_options *options, nm_backlog waiting, const nm_submission *submission,
                                  nm_error *error);
NM_CHECKED bool nm_library_has_room(nm_ctx *ctx, nm_library_status status, const nm_record *record);
