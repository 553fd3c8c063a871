// Cancelling, retrying and deleting.
#include "server/store/local/jobs.h"

#include <stdlib.h>

typedef struct cancellation {
    nm_order_change base;
    char *claimed; // the jobs that must stop before they end
    int64_t first, last;
} cancellation;

// A sequence number for each job, which takes this plus its serial number.
static int64_t reserve_sequences(const cancellation *self) {
    return atomic_fetch_add(&self->base.jobs->sequence, self->last - self->first + 1) + 1 - self->first;
}

static nm_verdict cancel(nm_order_change *change, nm_sql *sql) {
    cancellation *self = (cancellation *)change;
    const nm_stored_order *order = &change->order;
    self->first = change->row ? nm_serial_of_row(order, change->row) : order->serial;
    self->last = change->row ? self->first : nm_last_serial(order);
    if (!self->first)
        return NM_CHANGE_ABSENT;
    nm_sql_allocated(sql, self->claimed);
    NM_SQL_RUN(sql,
               "UPDATE jobs SET state = 4, cancel_requested = 1, finished = ?, sequence = ? + serial WHERE state = 0"
               " AND serial BETWEEN ? AND ? AND serial NOT IN (SELECT value FROM json_each(?))",
               NM_SQL_REAL(nm_wall_time()), NM_SQL_INT(reserve_sequences(self)), NM_SQL_INT(self->first),
               NM_SQL_INT(self->last), NM_SQL_TEXT(self->claimed));
    int ended = sqlite3_changes(sql->connection);
    NM_SQL_RUN(
        sql, "UPDATE jobs SET cancel_requested = 1 WHERE state = 0 AND serial BETWEEN ? AND ? AND NOT cancel_requested",
        NM_SQL_INT(self->first), NM_SQL_INT(self->last));
    if (ended + sqlite3_changes(sql->connection) == 0)
        return NM_CHANGE_STORED;
    if (change->row == 0)
        NM_SQL_RUN(sql, "UPDATE orders SET cancel_requested = 1 WHERE serial = ?", NM_SQL_INT(order->serial));
    nm_count_ended(change, sql, NM_JOB_CANCELLED, ended, (nm_kept_bytes){0});
    return NM_CHANGE_STORED;
}

static void tell_runners(nm_order_change *change) {
    const cancellation *self = (cancellation *)change;
    nm_local_jobs *jobs = change->jobs;
    LIST_REMOVE(change, link);
    for (const nm_lru_entry *entry = jobs->claims.oldest; entry && change->made_change; entry = entry->newer) {
        nm_stored_job *claim = entry->value;
        if (claim->serial < self->first || claim->serial > self->last || claim->job.cancel_requested)
            continue;
        claim->job.cancel_requested = true;
        // Otherwise its end is on its way, and may have its number already.
        if (claim->slot >= 0) {
            claim->job.sequence = nm_next_sequence(jobs);
            nm_announce_job(jobs, &claim->job);
            jobs->options.observer.stop(jobs->options.observer.data, claim->job.id.text);
        }
    }
}

static void destroy_cancellation(void *block) {
    free(((cancellation *)block)->claimed);
}

void nm_local_cancel(void *store, const char *id, nm_receipt *receipt) {
    nm_local_jobs *jobs = store;
    cancellation *self = nm_order_change_new(jobs, id, receipt, sizeof *self, destroy_cancellation);
    if (!self)
        return;
    self->claimed = nm_claimed_serials(jobs);
    self->base.apply = cancel;
    self->base.settle = tell_runners;
    LIST_INSERT_HEAD(&jobs->cancels, &self->base, link);
    nm_writer_post(jobs->disk->writer, &self->base.change);
}

static nm_verdict retry(nm_order_change *change, nm_sql *sql) {
    const nm_stored_order *order = &change->order;
    int failed = order->view.counts[NM_JOB_FAILED];
    if (!order->is_batch || change->row)
        return NM_CHANGE_ABSENT;
    if (failed == 0)
        return NM_CHANGE_STORED;
    int64_t freed = NM_SQL_NUMBER(sql,
                                  "SELECT total(length(CAST(error AS BLOB))) + total(length(CAST(profile AS BLOB)))"
                                  " FROM jobs WHERE state = 3 AND serial BETWEEN ? AND ?",
                                  NM_SQL_INT(order->serial), NM_SQL_INT(nm_last_serial(order)));
    NM_SQL_RUN(sql,
               "UPDATE jobs SET state = 0, crashes = 0, sequence = ?, progress = NULL, started = NULL, finished = NULL,"
               " error = NULL, profile = NULL WHERE state = 3 AND serial BETWEEN ? AND ?",
               NM_SQL_INT(nm_next_sequence(change->jobs)), NM_SQL_INT(order->serial),
               NM_SQL_INT(nm_last_serial(order)));
    NM_SQL_RUN(sql, "UPDATE orders SET cancel_requested = 0 WHERE serial = ?", NM_SQL_INT(order->serial));
    nm_count_ended(change, sql, NM_JOB_FAILED, -failed, (nm_kept_bytes){.other = -freed});
    return NM_CHANGE_STORED;
}

static nm_verdict delete_order(nm_order_change *change, nm_sql *sql) {
    if (!change->order.serial || change->row)
        return NM_CHANGE_ABSENT;
    if (!change->order.view.finished)
        return NM_CHANGE_UNFINISHED;
    NM_SQL_RUN(sql, "DELETE FROM orders WHERE serial = ?", NM_SQL_INT(change->order.serial));
    return NM_CHANGE_STORED;
}

static void post(nm_local_jobs *jobs, const char *id, nm_receipt *receipt,
                 nm_verdict (*apply)(nm_order_change *change, nm_sql *sql)) {
    nm_order_change *change = nm_order_change_new(jobs, id, receipt, sizeof *change, NULL);
    if (!change)
        return;
    change->apply = apply;
    nm_writer_post(jobs->disk->writer, &change->change);
}

void nm_local_retry(void *store, const char *id, nm_receipt *receipt) {
    post(store, id, receipt, retry);
}

void nm_local_delete(void *store, const char *id, nm_receipt *receipt) {
    post(store, id, receipt, delete_order);
}
