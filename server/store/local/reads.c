// Jobs and batches as clients see them: the database, and over it what is running.
#include "proto/json_dump.h"
#include "server/store/local/jobs.h"

nm_sql *nm_reading(nm_local_jobs *jobs) {
    nm_sql *sql = &jobs->disk->reading;
    if (sql->error.code == NM_STORE_UNAVAILABLE)
        jobs->read_failure = sql->error;
    sql->error.code = NM_OK;
    return sql;
}

const nm_error *nm_local_read_error(void *store) {
    nm_local_jobs *jobs = store;
    return nm_sql_failed(&jobs->disk->reading) ? &jobs->disk->reading.error : NULL;
}

char *nm_claimed_serials(const nm_local_jobs *jobs) {
    json_auto_t *serials = json_array();
    for (const nm_lru_entry *entry = jobs->claims.oldest; entry; entry = entry->newer)
        NM_TRY(json_array_append_new(serials, json_integer(((nm_stored_job *)entry->value)->serial)) == 0);
    return nm_dump_json(serials, JSON_COMPACT);
}

void nm_raise_sequence(const nm_local_jobs *jobs, nm_job *job) {
    if (!nm_job_is_over(job))
        job->sequence = NM_MAX(job->sequence, jobs->first_sequence);
}

const nm_job *nm_view_job(nm_local_jobs *jobs, nm_sql *sql, const nm_stored_order *order, int64_t serial) {
    int row = order->is_batch ? (int)(serial - order->serial) + 1 : 0;
    nm_stored_job *stored = nm_retain(nm_find_claim(jobs, nm_id_join(&order->stem, row).text));
    NM_TRY(stored || (stored = nm_read_job(sql, jobs->disk->ctx, order, serial)));
    nm_raise_sequence(jobs, &stored->job);
    return &stored->job;
}

static nm_job_batch view_batch(const nm_local_jobs *jobs, const nm_stored_order *order) {
    const nm_lane *lane = nm_find_lane(jobs, &order->stem);
    nm_job_batch view = lane ? lane->order.view : order->view;
    double left = view.counts[NM_JOB_QUEUED];
    double under_way = 0;
    for (const nm_lru_entry *entry = jobs->claims.oldest; lane && entry; entry = entry->newer) {
        const nm_stored_job *claim = entry->value;
        if (claim->serial >= order->serial && claim->serial <= nm_last_serial(order))
            under_way += claim->job.progress.fraction;
    }
    if (lane)
        view.sequence = NM_MAX(NM_MAX(view.sequence, lane->sequence), jobs->first_sequence);
    view.counts[NM_JOB_RUNNING] = lane ? lane->claimed : 0;
    view.counts[NM_JOB_QUEUED] -= view.counts[NM_JOB_RUNNING];
    view.progress = 1 - (left - under_way) / view.total;
    view.seconds_left = left == 0 ? 0 : -1;
    if (lane && lane->pace_start && lane->pace_ended > 0)
        view.seconds_left =
            NM_MAX(nm_wall_time() - lane->pace_start, 0) * (left - under_way) / (lane->pace_ended + under_way);
    return view;
}

const nm_job_batch *nm_view_batch(const nm_local_jobs *jobs, const nm_stored_order *order) {
    nm_job_batch view = view_batch(jobs, order);
    return nm_alloc_copy(jobs->disk->ctx, &view, 1, sizeof view);
}

void nm_announce_job(nm_local_jobs *jobs, const nm_job *job) {
    jobs->options.observer.job(jobs->options.observer.data, job);
}

void nm_announce_batch(nm_local_jobs *jobs, const nm_stored_order *order, bool in_bulk) {
    if (!order->is_batch)
        return;
    // A number that is taken while one of its jobs runs lies below the one that the writer gives to the batch's end.
    nm_lane *lane = nm_find_lane(jobs, &order->stem);
    if (lane && lane->running > 0)
        lane->sequence = nm_next_sequence(jobs);
    nm_job_batch view = view_batch(jobs, order);
    jobs->options.observer.batch(jobs->options.observer.data, &view, in_bulk);
}

static bool find_order(nm_local_jobs *jobs, const char *id, nm_stored_order *order, int *row) {
    nm_sql *sql = nm_reading(jobs);
    nm_stem stem;
    return nm_id_split(id, &stem, row) && nm_find_order(sql, &stem, order);
}

bool nm_find_batch(nm_local_jobs *jobs, const char *id, nm_stored_order *order) {
    int row = 0;
    return find_order(jobs, id, order, &row) && order->is_batch && row == 0;
}

const nm_job *nm_local_get(void *store, const char *id) {
    nm_local_jobs *jobs = store;
    nm_stored_order order;
    int row = 0;
    NM_TRY(find_order(jobs, id, &order, &row) && nm_serial_of_row(&order, row));
    return nm_view_job(jobs, nm_reading(jobs), &order, nm_serial_of_row(&order, row));
}

const nm_job_batch *nm_local_get_batch(void *store, const char *id) {
    nm_local_jobs *jobs = store;
    nm_stored_order order;
    return nm_find_batch(jobs, id, &order) ? nm_view_batch(jobs, &order) : NULL;
}

static const nm_output *read_blob(nm_local_jobs *jobs, const nm_id *hash, nm_error *error) {
    nm_sql *sql = nm_reading(jobs);
    const nm_output *content = nm_blobs_get(&jobs->disk->blobs, sql, hash->text);
    nm_sql_recover(sql, error);
    return content;
}

const nm_output *nm_local_request(void *store, const char *id, nm_error *error) {
    nm_local_jobs *jobs = store;
    nm_stored_order order = {0};
    int row = 0;
    if (!find_order(jobs, id, &order, &row) && nm_local_read_error(jobs)) {
        *error = *nm_local_read_error(jobs);
        return NULL;
    }
    return read_blob(jobs, &order.request, error);
}

static const nm_output *read_profile(nm_local_jobs *jobs, const nm_job *job, nm_error *error) {
    nm_sql *sql = nm_reading(jobs);
    NM_AUTO_QUERY *query = NM_SQL_QUERY(sql, "SELECT profile FROM jobs WHERE serial = ?",
                                        NM_SQL_INT(((const nm_stored_job *)job)->serial));
    nm_blob text = nm_sql_next(sql, query) ? nm_sql_blob(sql, jobs->disk->ctx, query, 0) : (nm_blob){0};
    const nm_output *profile = text.bytes ? nm_blob_as_output(jobs->disk->ctx, text) : NULL;
    if (text.bytes)
        nm_sql_allocated(sql, profile);
    nm_release(text.bytes);
    *error = sql->error;
    return profile;
}

void nm_local_fetch(void *store, const void *subject, nm_job_part part, nm_receipt *receipt) {
    nm_local_jobs *jobs = store;
    const nm_job *job = subject;
    nm_error error = {0};
    if (part == NM_BATCH_REQUEST)
        receipt->held = nm_local_request(jobs, ((const nm_job_batch *)subject)->id.text, &error);
    else if (part == NM_JOB_RESULT)
        receipt->held = read_blob(jobs, &job->result.hash, &error);
    else
        receipt->held = read_profile(jobs, job, &error);
    nm_answer_receipt(receipt, receipt->held || error.code == NM_OK ? NM_CHANGE_STORED : NM_CHANGE_FAILED, &error);
}

nm_jobs_status nm_local_report(void *store) {
    nm_local_jobs *jobs = store;
    nm_jobs_status status = jobs->totals.status;
    status.counts[NM_JOB_RUNNING] = jobs->claims.count;
    status.counts[NM_JOB_QUEUED] -= jobs->claims.count;
    status.durable = jobs->disk->folder.durable;
    status.commits = nm_writer_report(jobs->disk->writer).commits;
    nm_writer_trouble(jobs->disk->writer, &jobs->trouble);
    nm_reading(jobs);
    if (jobs->trouble.code == NM_OK)
        jobs->trouble = jobs->read_failure;
    status.trouble = jobs->trouble.code == NM_OK ? NULL : jobs->trouble.detail;
    return status;
}
