// Orders and their jobs as the database has them, through either connection. An order is a batch, or a job on its own.
#pragma once

#include "server/store/jobs.h"
#include "server/store/local/sql.h"
#include "server/store/spelling.h"

typedef struct nm_stored_order {
    int64_t serial; // that of its first job; zero if there is no such order
    nm_stem stem;
    bool is_batch;
    nm_id request;     // a blob
    nm_job_batch view; // in which all that has not ended is queued
} nm_stored_order;

static inline int64_t nm_last_serial(const nm_stored_order *order) {
    return order->serial + order->view.total - 1;
}

#define NM_SELECT_ORDERS                                                                                               \
    "SELECT serial, stem, is_batch, request, graph, owner, request_id, priority, total, succeeded, failed, cancelled," \
    " cancel_requested, sequence, created, finished FROM orders "

// From a query that starts with NM_SELECT_ORDERS. False after the last.
bool nm_next_order(nm_sql *sql, sqlite3_stmt *query, nm_stored_order *order);
bool nm_find_order(nm_sql *sql, const nm_stem *stem, nm_stored_order *order);
bool nm_find_order_of_job(nm_sql *sql, int64_t job, nm_stored_order *order);
// Zero if the order has no such row.
int64_t nm_serial_of_row(const nm_stored_order *order, int row);

// A counted object.
typedef struct nm_stored_job {
    nm_job job;
    int64_t serial;
    struct nm_lane *lane; // while it is claimed; it holds a reference
    int slot;             // likewise: its place among the running, or -1 once its outcome is on its way to the disk
} nm_stored_job;

// NULL if there is none.
nm_stored_job *nm_read_job(nm_sql *sql, nm_ctx *ctx, const nm_stored_order *order, int64_t serial);

typedef struct nm_totals {
    nm_jobs_status status; // its counts and bytes, with all that has not ended as queued
    int64_t finished_orders;
    size_t finished_bytes;
    int64_t last_serial, sequence; // the highest ever used
} nm_totals;

void nm_read_totals(nm_sql *sql, nm_totals *totals);
