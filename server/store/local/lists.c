// Pages of jobs and of batches.
#include "server/store/local/jobs.h"

#include <stdlib.h>
#include <string.h>

typedef struct listing {
    nm_local_jobs *jobs;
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
        NM_AUTO const nm_job *job = has_order ? nm_view_job(list->jobs, list->sql, &list->order, serial) : NULL;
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
    if (!nm_find_batch(list->jobs, filter->batch, &list->order) ||
        (filter->owner && strcmp(filter->owner, order->view.sender.owner) != 0) ||
        (filter->graph && strcmp(filter->graph, order->view.graph.text) != 0))
        return;
    if (filter->oldest_first)
        list_between(list, NM_MAX(cursor, order->serial), nm_last_serial(order));
    else
        list_between(list, order->serial, NM_MIN(cursor ? cursor : INT64_MAX, nm_last_serial(order)));
}

void nm_local_list(void *store, const nm_job_filter *filter, nm_page *page) {
    nm_local_jobs *jobs = store;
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

void nm_local_list_batches(void *store, const char *owner, nm_page *page) {
    nm_local_jobs *jobs = store;
    nm_sql *sql = nm_reading(jobs);
    NM_AUTO_QUERY *batches = NM_SQL_QUERY(
        sql, NM_SELECT_ORDERS "WHERE is_batch AND serial <= ?1 AND (?2 IS NULL OR owner = ?2) ORDER BY serial DESC",
        NM_SQL_INT(page->cursor ? page->cursor : INT64_MAX), NM_SQL_TEXT(owner));
    page->cursor = 0;
    for (nm_stored_order order; nm_next_order(sql, batches, &order);) {
        NM_AUTO const nm_job_batch *batch = nm_view_batch(jobs, &order);
        if (!batch || !nm_page_add(page, batch, order.serial, 0))
            return;
    }
}

void nm_local_list_finished(void *store, const char *batch, nm_page *page) {
    nm_local_jobs *jobs = store;
    nm_stored_order order = {0};
    nm_sql *sql = nm_reading(jobs);
    nm_find_batch(jobs, batch, &order);
    NM_AUTO_QUERY *ended =
        NM_SQL_QUERY(sql, "SELECT serial FROM jobs WHERE parent = ? AND state > 0 AND sequence > ? ORDER BY sequence",
                     NM_SQL_INT(order.serial), NM_SQL_INT(page->cursor));
    page->cursor = 0;
    while (nm_sql_next(sql, ended)) {
        NM_AUTO const nm_job *job = nm_view_job(jobs, sql, &order, sqlite3_column_int64(ended, 0));
        // Passing one that memory still has as running would lose it.
        if (!job || !nm_job_is_over(job) || !nm_page_add(page, job, job->sequence, strlen(job->changes)))
            return;
    }
}
