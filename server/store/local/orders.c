#include "server/store/local/orders.h"

#include "core/base/text.h"

#include <string.h>

// Takes the columns of a row in turn.
typedef struct columns {
    sqlite3_stmt *row;
    int next;
} columns;

static int64_t integer(columns *from) {
    return sqlite3_column_int64(from->row, from->next++);
}

static double real(columns *from) {
    return sqlite3_column_double(from->row, from->next++);
}

static const char *text(columns *from) {
    return nm_sql_text(from->row, from->next++);
}

#define COPY_TEXT(array, from) nm_text_copy(array, sizeof(array), text(from))

// Reads the three final counts, and takes the rest as queued.
static void read_counts(int *counts, int total, columns *from) {
    counts[NM_JOB_QUEUED] = total;
    for (int state = NM_JOB_SUCCEEDED; state < NM_JOB_STATE_COUNT; state++)
        counts[NM_JOB_QUEUED] -= counts[state] = (int)integer(from);
}

bool nm_next_order(nm_sql *sql, sqlite3_stmt *query, nm_stored_order *order) {
    *order = (nm_stored_order){0};
    NM_TRY(nm_sql_next(sql, query));
    columns *from = &(columns){query};
    nm_job_batch *view = &order->view;
    order->serial = integer(from);
    COPY_TEXT(order->stem.text, from);
    order->is_batch = integer(from);
    COPY_TEXT(order->request.text, from);
    COPY_TEXT(view->graph.text, from);
    COPY_TEXT(view->sender.owner, from);
    COPY_TEXT(view->sender.request_id, from);
    view->priority = (int)NM_CLAMP(sqlite3_column_int(query, from->next), -NM_TOP_PRIORITY, NM_TOP_PRIORITY);
    from->next++;
    view->total = (int)integer(from);
    read_counts(view->counts, view->total, from);
    view->cancel_requested = integer(from);
    view->sequence = integer(from);
    view->created = real(from);
    view->finished = real(from);
    view->id = nm_id_join(&order->stem, 0);
    return true;
}

bool nm_find_order(nm_sql *sql, const nm_stem *stem, nm_stored_order *order) {
    NM_AUTO_QUERY *query = NM_SQL_QUERY(sql, NM_SELECT_ORDERS "WHERE stem = ?", NM_SQL_TEXT(stem->text));
    return nm_next_order(sql, query, order);
}

bool nm_find_order_of_job(nm_sql *sql, int64_t job, nm_stored_order *order) {
    NM_AUTO_QUERY *query =
        NM_SQL_QUERY(sql, NM_SELECT_ORDERS "WHERE serial <= ? ORDER BY serial DESC LIMIT 1", NM_SQL_INT(job));
    return nm_next_order(sql, query, order) && job <= nm_last_serial(order);
}

int64_t nm_serial_of_row(const nm_stored_order *order, int row) {
    if (!order->is_batch)
        return row == 0 ? order->serial : 0;
    return row >= 1 && row <= order->view.total ? order->serial + row - 1 : 0;
}

static void read_result(nm_result_summary *result, columns *from) {
    COPY_TEXT(result->hash.text, from);
    result->crc32 = (uint32_t)integer(from);
    result->size = (size_t)integer(from);
    result->format = nm_format_named(text(from));
    result->run_seconds = real(from);
    result->write_seconds = real(from);
    result->warnings = json_loads(text(from), 0, NULL);
}

static void destroy_job(void *block) {
    nm_stored_job *stored = block;
    json_decref(stored->job.result.warnings);
    nm_release(stored->lane);
}

// With the name and the changes behind it in its block.
static nm_stored_job *new_job(nm_ctx *ctx, const nm_stored_order *order, int64_t serial, columns *from) {
    const char *name = text(from);
    const char *changes = text(from);
    nm_stored_job *stored = nm_alloc_object(ctx, sizeof *stored + strlen(name) + strlen(changes) + 2, destroy_job);
    NM_TRY(stored);
    const nm_job_batch *view = &order->view;
    nm_job *job = &stored->job;
    stored->serial = serial;
    *job = (nm_job){.graph = view->graph, .sender = view->sender, .priority = view->priority, .created = view->created};
    if (order->is_batch) {
        job->batch = view->id;
        job->row = (int)(serial - order->serial) + 1;
        job->name = memcpy(stored + 1, name, strlen(name) + 1);
        job->changes = memcpy((char *)job->name + strlen(name) + 1, changes, strlen(changes) + 1);
    }
    job->id = nm_id_join(&order->stem, job->row);
    return stored;
}

nm_stored_job *nm_read_job(nm_sql *sql, nm_ctx *ctx, const nm_stored_order *order, int64_t serial) {
    NM_AUTO_QUERY *query = NM_SQL_QUERY(
        sql,
        "SELECT name, changes, state, cancel_requested, crashes, sequence, progress, started, finished, error,"
        " result, crc32, size, format, run_seconds, write_seconds, warnings FROM jobs WHERE serial = ?",
        NM_SQL_INT(serial));
    NM_TRY(nm_sql_next(sql, query));
    columns *from = &(columns){query};
    nm_stored_job *stored = new_job(ctx, order, serial, from);
    NM_TRY(nm_sql_allocated(sql, stored));
    nm_job *job = &stored->job;
    job->state = (nm_job_state)((uint64_t)integer(from) % NM_JOB_STATE_COUNT);
    job->cancel_requested = integer(from);
    job->crashes = (int)integer(from);
    job->sequence = integer(from);
    job->progress.fraction = (float)real(from);
    job->started = real(from);
    job->finished = real(from);
    const char *error = text(from);
    if (job->state == NM_JOB_FAILED) {
        json_auto_t *json = json_loads(error, 0, NULL);
        nm_error_from_json(&job->error, json);
    }
    if (job->state == NM_JOB_SUCCEEDED)
        read_result(&job->result, from);
    return stored;
}

void nm_read_totals(nm_sql *sql, nm_totals *totals) {
    NM_AUTO_QUERY *query =
        NM_SQL_QUERY(sql, "SELECT jobs, succeeded, failed, cancelled, result_bytes, batches, unfinished_batches,"
                          " finished_orders, finished_bytes, last_serial, sequence FROM totals");
    *totals = (nm_totals){0};
    if (!nm_sql_next(sql, query))
        return;
    columns *from = &(columns){query};
    int jobs = (int)integer(from);
    read_counts(totals->status.counts, jobs, from);
    totals->status.result_bytes = (size_t)integer(from);
    totals->status.batches = (int)integer(from);
    totals->status.unfinished_batches = (int)integer(from);
    totals->finished_orders = integer(from);
    totals->finished_bytes = (size_t)integer(from);
    totals->last_serial = integer(from);
    totals->sequence = integer(from);
}
