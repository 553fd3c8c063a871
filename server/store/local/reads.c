// Jobs and batches as clients see them: the database, and over it what is running.
#include "server/store/local/jobs.h"

#include <stdlib.h>
#include <string.h>

nm_sql *nm_reading(nm_jobs *jobs) {
    nm_sql *sql = &jobs->disk->reading;
    if (sql->error.code == NM_STORE_UNAVAILABLE)
        jobs->read_failure = sql->error;
    sql->error.code = NM_OK;
    return sql;
}

const nm_error *nm_jobs_read_error(nm_jobs *jobs) {
    return nm_sql_failed(&jobs->disk->reading) ? &jobs->disk->reading.error : NULL;
}

char *nm_claimed_serials(const nm_jobs *jobs) {
    json_auto_t *serials = json_array();
    for (const nm_lru_entry *entry = jobs->claims.oldest; entry; entry = entry->newer)
        NM_TRY(json_array_append_new(serials, json_integer(((nm_stored_job *)entry->value)->serial)) == 0);
    return json_dumps(serials, JSON_COMPACT);
}

void nm_raise_sequence(const nm_jobs *jobs, nm_job *job) {
    if (!nm_job_is_over(job))
        job->sequence = NM_MAX(job->sequence, jobs->first_sequence);
}

static const nm_job *view_job(nm_jobs *jobs, nm_sql *sql, const nm_stored_order *order, int64_t serial) {
    int row = order->is_batch ? (int)(serial - order->serial) + 1 : 0;
    nm_stored_job *stored = nm_retain(nm_find_claim(jobs, nm_id_join(&order->stem, row).text));
    NM_TRY(stored || (stored = nm_read_job(sql, jobs->disk->ctx, order, serial)));
    nm_raise_sequence(jobs, &stored->job);
    return &stored->job;
}

static nm_job_batch view_batch(const nm_jobs *jobs, const nm_stored_order *order) {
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

static const nm_job_batch *copy_batch(const nm_jobs *jobs, const nm_stored_order *order) {
    nm_job_batch view = view_batch(jobs, order);
    return nm_alloc_copy(jobs->disk->ctx, &view, 1, sizeof view);
}

void nm_announce_job(nm_jobs *jobs, const nm_job *job) {
    jobs->options.observer.job(jobs->options.observer.data, job);
}

void nm_announce_batch(nm_jobs *jobs, const nm_stored_order *order, bool in_bulk) {
    if (!order->is_batch)
        return;
    // A number that is taken while one of its jobs runs lies below the one that the writer gives to the batch's end.
    nm_lane *lane = nm_find_lane(jobs, &order->stem);
    if (lane && lane->running > 0)
        lane->sequence = nm_next_sequence(jobs);
    nm_job_batch view = view_batch(jobs, order);
    jobs->options.observer.batch(jobs->options.observer.data, &view, in_bulk);
}

static bool find_order(nm_jobs *jobs, const char *id, nm_stored_order *order, int *row) {
    nm_sql *sql = nm_reading(jobs);
    nm_stem stem;
    return nm_id_split(id, &stem, row) && nm_find_order(sql, &stem, order);
}

static bool find_batch(nm_jobs *jobs, const char *id, nm_stored_order *order) {
    int row = 0;
    return find_order(jobs, id, order, &row) && order->is_batch && row == 0;
}

const nm_job *nm_jobs_get(nm_jobs *jobs, const char *id) {
    nm_stored_order order;
    int row = 0;
    NM_TRY(find_order(jobs, id, &order, &row) && nm_serial_of_row(&order, row));
    return view_job(jobs, nm_reading(jobs), &order, nm_serial_of_row(&order, row));
}

const nm_job_batch *nm_jobs_get_batch(nm_jobs *jobs, const char *id) {
    nm_stored_order order;
    return find_batch(jobs, id, &order) ? copy_batch(jobs, &order) : NULL;
}

static const nm_output *read_blob(nm_jobs *jobs, const nm_id *hash, nm_error *error) {
    nm_sql *sql = nm_reading(jobs);
    const nm_output *content = nm_blobs_get(&jobs->disk->blobs, sql, hash->text);
    nm_sql_recover(sql, error);
    return content;
}

const nm_output *nm_jobs_request(nm_jobs *jobs, const char *id, nm_error *error) {
    nm_stored_order order = {0};
    int row = 0;
    find_order(jobs, id, &order, &row);
    return read_blob(jobs, &order.request, error);
}

static void destroy_answer(void *block) {
    nm_answer *answer = block;
    nm_release(answer->output);
    json_decref(answer->warnings);
}

const nm_answer *nm_jobs_result(nm_jobs *jobs, const nm_job *job, nm_error *error) {
    const nm_result_summary *result = &job->result;
    NM_AUTO const nm_output *output = read_blob(jobs, &result->hash, error);
    NM_TRY(output);
    nm_answer *answer = nm_alloc_object(jobs->disk->ctx, sizeof *answer, destroy_answer);
    *error = (nm_error){NM_OUT_OF_MEMORY, "The machine ran out of memory."};
    NM_TRY(answer);
    *answer = (nm_answer){.output = NM_TAKE(output),
                          .format = result->format,
                          .warnings = json_incref(result->warnings),
                          .bytes = result->size,
                          .run_seconds = result->run_seconds,
                          .write_seconds = result->write_seconds};
    return answer;
}

nm_blob nm_jobs_profile(nm_jobs *jobs, const nm_job *job) {
    nm_sql *sql = nm_reading(jobs);
    NM_AUTO_QUERY *query = NM_SQL_QUERY(sql, "SELECT profile FROM jobs WHERE serial = ?",
                                        NM_SQL_INT(((const nm_stored_job *)job)->serial));
    return nm_sql_next(sql, query) ? nm_sql_blob(sql, jobs->disk->ctx, query, 0) : (nm_blob){0};
}

nm_jobs_status nm_jobs_report(nm_jobs *jobs) {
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

typedef struct listing {
    nm_jobs *jobs;
    nm_sql *sql;
    const nm_job_filter *filter;
    nm_page *page;
    const char *claimed;
    nm_stored_order order; // of the latest job
} listing;

static bool is_wanted(const nm_job_filter *filter, nm_job_state state) {
    return !filter->states || filter->states & (1 << state);
}

static int state_if_wanted(const nm_job_filter *filter, nm_job_state state) {
    return is_wanted(filter, state) ? (int)state : -1;
}

// SQLite merges these as it goes, each from the index, so a page costs the same however many jobs it passes over.
#define IN_STATE(parameter) "SELECT serial FROM jobs WHERE state = " parameter " AND serial BETWEEN ?1 AND ?2 UNION "
#define CANDIDATES                                                                                                     \
    IN_STATE("?3")                                                                                                     \
    IN_STATE("?4") IN_STATE("?5") IN_STATE("?6") "SELECT value FROM json_each(?7) WHERE value BETWEEN ?1 AND ?2 "

// False once the page is full.
static bool list_between(listing *list, int64_t first, int64_t last) {
    const nm_job_filter *filter = list->filter;
    nm_page *page = list->page;
    const nm_sql_value values[] = {{0},
                                   NM_SQL_INT(first),
                                   NM_SQL_INT(last),
                                   NM_SQL_INT(state_if_wanted(filter, NM_JOB_QUEUED)),
                                   NM_SQL_INT(state_if_wanted(filter, NM_JOB_SUCCEEDED)),
                                   NM_SQL_INT(state_if_wanted(filter, NM_JOB_FAILED)),
                                   NM_SQL_INT(state_if_wanted(filter, NM_JOB_CANCELLED)),
                                   NM_SQL_TEXT(list->claimed)};
    NM_AUTO_QUERY *query =
        nm_sql_query(list->sql, filter->oldest_first ? CANDIDATES "ORDER BY 1" : CANDIDATES "ORDER BY 1 DESC", values);
    while (nm_sql_next(list->sql, query)) {
        int64_t serial = sqlite3_column_int64(query, 0);
        bool has_order = (serial >= list->order.serial && serial <= nm_last_serial(&list->order)) ||
                         nm_find_order_of_job(list->sql, serial, &list->order);
        NM_AUTO const nm_job *job = has_order ? view_job(list->jobs, list->sql, &list->order, serial) : NULL;
        if (job && is_wanted(filter, job->state) &&
            !nm_page_add(page, job, serial, job->changes ? strlen(job->changes) : 0))
            return false;
    }
    return true;
}

static void list_by_order(listing *list, int64_t start) {
    const nm_job_filter *filter = list->filter;
    NM_AUTO_QUERY *orders =
        NM_SQL_QUERY(list->sql,
                     NM_SELECT_ORDERS "WHERE serial <= ?1 AND (?2 IS NULL OR owner = ?2) AND (?3 IS NULL OR graph = ?3)"
                                      " AND (?4 & 3 AND finished IS NULL OR ?4 & 4 AND succeeded OR ?4 & 8 AND failed"
                                      " OR ?4 & 16 AND cancelled) ORDER BY serial DESC",
                     NM_SQL_INT(start), NM_SQL_TEXT(filter->owner), NM_SQL_TEXT(filter->graph),
                     NM_SQL_INT(filter->states ? filter->states : -1));
    while (nm_next_order(list->sql, orders, &list->order) &&
           list_between(list, list->order.serial, NM_MIN(start, nm_last_serial(&list->order)))) {
    }
}

static void list_rows(listing *list, int64_t cursor) {
    const nm_job_filter *filter = list->filter;
    const nm_stored_order *order = &list->order;
    if (!find_batch(list->jobs, filter->batch, &list->order) ||
        (filter->owner && strcmp(filter->owner, order->view.sender.owner) != 0) ||
        (filter->graph && strcmp(filter->graph, order->view.graph.text) != 0))
        return;
    if (filter->oldest_first)
        list_between(list, NM_MAX(cursor, order->serial), nm_last_serial(order));
    else
        list_between(list, order->serial, NM_MIN(cursor ? cursor : INT64_MAX, nm_last_serial(order)));
}

void nm_jobs_list(nm_jobs *jobs, const nm_job_filter *filter, nm_page *page) {
    char *claimed = nm_claimed_serials(jobs);
    listing list = {jobs, nm_reading(jobs), filter, page, claimed};
    int64_t cursor = page->cursor;
    page->cursor = 0;
    if (filter->batch)
        list_rows(&list, cursor);
    else if (filter->owner || filter->graph)
        list_by_order(&list, cursor ? cursor : INT64_MAX);
    else
        list_between(&list, 1, cursor ? cursor : INT64_MAX);
    free(claimed);
}

void nm_jobs_list_batches(nm_jobs *jobs, const char *owner, nm_page *page) {
    nm_sql *sql = nm_reading(jobs);
    NM_AUTO_QUERY *batches = NM_SQL_QUERY(
        sql, NM_SELECT_ORDERS "WHERE is_batch AND serial <= ?1 AND (?2 IS NULL OR owner = ?2) ORDER BY serial DESC",
        NM_SQL_INT(page->cursor ? page->cursor : INT64_MAX), NM_SQL_TEXT(owner));
    page->cursor = 0;
    for (nm_stored_order order; nm_next_order(sql, batches, &order);) {
        NM_AUTO const nm_job_batch *batch = copy_batch(jobs, &order);
        if (!batch || !nm_page_add(page, batch, order.serial, 0))
            return;
    }
}

void nm_jobs_list_finished(nm_jobs *jobs, const char *batch, nm_page *page) {
    nm_stored_order order = {0};
    nm_sql *sql = nm_reading(jobs);
    find_batch(jobs, batch, &order);
    NM_AUTO_QUERY *ended =
        NM_SQL_QUERY(sql, "SELECT serial FROM jobs WHERE parent = ? AND state > 0 AND sequence > ? ORDER BY sequence",
                     NM_SQL_INT(order.serial), NM_SQL_INT(page->cursor));
    page->cursor = 0;
    while (nm_sql_next(sql, ended)) {
        NM_AUTO const nm_job *job = view_job(jobs, sql, &order, sqlite3_column_int64(ended, 0));
        // Passing one that memory still has as running would lose it.
        if (!job || !nm_job_is_over(job) || !nm_page_add(page, job, job->sequence, strlen(job->changes)))
            return;
    }
}
