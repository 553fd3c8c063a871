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

typedef struct nm_store_options {
    const char *folder; // NULL for a store that ends with the process
    size_t library_bytes;
    nm_retention retention;
    int queue;           // the most jobs on their own, and batches, that may wait
    int64_t queued_rows; // the most jobs that a new batch may bring the queue to
    nm_jobs_observer observer;
} nm_store_options;

typedef struct nm_store nm_store;

// The context serves the store's own allocations, so it must outlive it. On failure the loop must still run once.
NM_CHECKED nm_store *nm_store_open(nm_ctx *ctx, uv_loop_t *loop, const nm_store_options *options, nm_error *error);
// Both are borrowed.
nm_library *nm_store_library(nm_store *store);
nm_jobs *nm_store_jobs(nm_store *store);

// About once a second.
void nm_store_tick(nm_store *store);
// Whether a change is on its way that can be expected to arrive.
bool nm_store_is_busy(nm_store *store);

// Both accept NULL. After the first, every receipt is answered and nothing more may change. The loop must run once
// between the two.
void nm_store_stop(nm_store *store);
void nm_store_close(nm_store *store);
