// What every change to an order goes through, retention included.
#include "server/store/local/jobs.h"

static bool forget_oldest(const nm_local_jobs *jobs, nm_sql *sql, const nm_totals *totals) {
    const nm_retention *kept = &jobs->options.retention;
    bool keeps_too_much =
        totals->finished_orders > 1 && (totals->finished_orders > kept->count || totals->finished_bytes > kept->bytes);
    return NM_SQL_NUMBER(sql,
                         "DELETE FROM orders WHERE (? OR finished < ?) AND serial = "
                         "(SELECT serial FROM orders WHERE finished IS NOT NULL ORDER BY sequence LIMIT 1) RETURNING 1",
                         NM_SQL_INT(keeps_too_much), NM_SQL_REAL(nm_wall_time() - kept->seconds));
}

static void apply(nm_change *change, nm_sql *sql) {
    nm_order_change *self = (nm_order_change *)change;
    nm_release(NM_TAKE(self->job));
    self->made_change = false;
    nm_find_order(sql, &self->stem, &self->order);
    self->verdict = self->apply ? self->apply(self, sql) : NM_CHANGE_STORED;
    if (self->made_change && nm_find_order(sql, &self->stem, &self->order))
        self->job = nm_read_job(sql, self->jobs->disk->ctx, &self->order, nm_serial_of_row(&self->order, self->row));
    bool retains = !self->apply || (self->made_change && self->order.view.finished);
    do
        nm_read_totals(sql, &self->totals);
    while (retains && forget_oldest(self->jobs, sql, &self->totals));
}

static void announce(const nm_order_change *self) {
    nm_local_jobs *jobs = self->jobs;
    nm_adopt_order(jobs, &self->order);
    if (self->job && !nm_find_claim(jobs, self->job->job.id.text)) {
        nm_raise_sequence(jobs, &self->job->job);
        nm_announce_job(jobs, &self->job->job);
    }
    nm_announce_batch(jobs, &self->order, self->row == 0);
}

static void done(nm_change *change) {
    NM_AUTO nm_order_change *self = (nm_order_change *)change;
    if (change->error.code != NM_OK) {
        self->verdict = NM_CHANGE_FAILED;
        self->made_change = false;
    } else {
        self->jobs->totals = self->totals;
    }
    if (self->settle)
        self->settle(self);
    if (self->made_change)
        announce(self);
    if (self->receipt) {
        self->receipt->id = nm_id_join(&self->stem, self->row);
        nm_answer_receipt(self->receipt, self->verdict, &change->error);
    }
    nm_release(self->job);
}

void *nm_order_change_new(nm_local_jobs *jobs, const char *id, nm_receipt *receipt, size_t size,
                          nm_destructor *destroy) {
    nm_order_change *self = nm_alloc_object(jobs->disk->ctx, size, destroy);
    if (!self && receipt)
        nm_answer_receipt(receipt, NM_CHANGE_FAILED, &(nm_error){NM_OUT_OF_MEMORY, "The machine ran out of memory."});
    NM_TRY(self);
    *self = (nm_order_change){{apply, done}, .jobs = jobs, .receipt = receipt};
    // What is no id names no order.
    if (!nm_id_split(id, &self->stem, &self->row))
        self->stem.text[0] = '\0';
    return self;
}

void nm_count_ended(nm_order_change *change, nm_sql *sql, nm_job_state state, int count, nm_kept_bytes bytes) {
    NM_SQL_RUN(sql,
               "UPDATE orders SET succeeded = succeeded + (?1 = 2) * ?2, failed = failed + (?1 = 3) * ?2,"
               " cancelled = cancelled + (?1 = 4) * ?2, result_bytes = result_bytes + ?3, sequence = ?4,"
               " other_bytes = other_bytes + ?7,"
               " finished = CASE WHEN succeeded + failed + cancelled + ?2 = total THEN ?5 END WHERE serial = ?6",
               NM_SQL_INT(state), NM_SQL_INT(count), NM_SQL_INT(bytes.results),
               NM_SQL_INT(nm_next_sequence(change->jobs)), NM_SQL_REAL(nm_wall_time()),
               NM_SQL_INT(change->order.serial), NM_SQL_INT(bytes.other));
    change->made_change = true;
}

static void stop_expiring(nm_order_change *change) {
    change->jobs->is_expiring = false;
}

void nm_jobs_tick(nm_local_jobs *jobs) {
    jobs->read_failure.code = NM_OK;
    if (jobs->is_expiring || jobs->totals.finished_orders == 0)
        return;
    nm_order_change *expiry = nm_order_change_new(jobs, "", NULL, sizeof *expiry, NULL);
    if (!expiry)
        return;
    expiry->settle = stop_expiring;
    jobs->is_expiring = true;
    nm_writer_post(jobs->disk->writer, &expiry->change);
}
