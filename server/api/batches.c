// /v1/batches
#include "server/api/archive.h"
#include "server/api/batch_views.h"
#include "server/api/changes.h"
#include "server/api/queries.h"
#include "server/api/routes.h"
#include "server/api/views.h"
#include "server/batch/check.h"

// If there is none that the caller may see, it replies 404.
static const nm_job_batch *find_batch(nm_exchange *exchange, const char *id) {
    NM_AUTO const nm_job_batch *batch = nm_jobs_get_batch(nm_service_of(exchange)->jobs, id);
    if (batch && nm_caller_sees(&exchange->caller, batch->sender.owner))
        return NM_TAKE(batch);
    nm_reply_absent_work(exchange, "batch", id);
    return NULL;
}

static const nm_job_batch *batch_of(nm_exchange *exchange) {
    return find_batch(exchange, exchange->parameters[0]);
}

static bool check_batch(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    return deferred->query ? nm_check_csv_batch(&deferred->work, deferred->submission, deferred->query)
                           : nm_check_batch(&deferred->work, deferred->submission);
}

static void reply_accepted(nm_exchange *exchange, const nm_receipt *receipt) {
    NM_AUTO const nm_job_batch *batch = find_batch(exchange, receipt->id.text);
    if (!batch)
        return;
    nm_reply_json(exchange, MHD_HTTP_ACCEPTED, nm_describe_batch(batch));
    nm_reply_header(exchange, MHD_HTTP_HEADER_LOCATION, "/v1/batches/%s", batch->id.text);
}

// Clients label a CSV file in many ways, so the query tells one.
void nm_submit_batch(nm_exchange *exchange) {
    json_auto_t *query = nm_query_object(exchange);
    if (!query ||
        !nm_expect_query(exchange, query, "graph, format, frame, fps, up, scale, priority, encoding, decimal"))
        return;
    bool is_csv = json_object_size(query) > 0;
    if (is_csv && !json_object_get(query, "graph"))
        nm_reply_problem(exchange, NM_INVALID_QUERY,
                         "The query is for a CSV body, and needs 'graph'. A JSON body holds all of its request.");
    else
        nm_await_submission(exchange, check_batch, is_csv ? json_incref(query) : NULL, reply_accepted);
}

void nm_list_batches(nm_exchange *exchange) {
    NM_AUTO_PAGE page = {0};
    json_auto_t *query = nm_query_object(exchange);
    if (!query || !nm_read_page(exchange, &page, query, NULL))
        return;
    nm_jobs_list_batches(nm_service_of(exchange)->jobs, nm_caller_filter(&exchange->caller), &page);
    if (nm_expect_read(exchange))
        nm_reply_page(exchange, &page, "batches", nm_describe_batch);
}

static void reply_with_batch(nm_exchange *exchange) {
    NM_AUTO const nm_job_batch *batch = batch_of(exchange);
    if (batch)
        nm_reply_json(exchange, MHD_HTTP_OK, nm_describe_batch(batch));
}

static void follow(nm_exchange *exchange, bool as_events) {
    NM_AUTO const nm_job_batch *batch = batch_of(exchange);
    if (!batch)
        return;
    const nm_news news = nm_news_of_batch(batch, nm_describe_batch);
    if (as_events)
        nm_follow_events(nm_service_of(exchange)->followers, exchange, &news);
    else
        nm_reply_after_wait(exchange, &news, reply_with_batch);
}

void nm_get_batch(nm_exchange *exchange) {
    follow(exchange, false);
}

void nm_get_batch_events(nm_exchange *exchange) {
    follow(exchange, true);
}

void nm_list_rows(nm_exchange *exchange) {
    NM_AUTO_PAGE page = {0};
    NM_AUTO const nm_job_batch *batch = batch_of(exchange);
    json_auto_t *query = batch ? nm_query_object(exchange) : NULL;
    nm_job_filter filter = {.batch = exchange->parameters[0], .oldest_first = true};
    if (!query || !nm_read_page(exchange, &page, query, "state") || !nm_read_states(exchange, &filter.states, query))
        return;
    nm_jobs_list(nm_service_of(exchange)->jobs, &filter, &page);
    if (nm_expect_read(exchange))
        nm_reply_page(exchange, &page, "rows", nm_describe_row);
}

void nm_list_finished_rows(nm_exchange *exchange) {
    NM_AUTO_PAGE page = {0};
    NM_AUTO const nm_job_batch *batch = batch_of(exchange);
    json_auto_t *query = batch ? nm_query_object(exchange) : NULL;
    if (!query || !nm_read_page(exchange, &page, query, NULL))
        return;
    int64_t last = page.cursor;
    nm_jobs_list_finished(nm_service_of(exchange)->jobs, batch->id.text, &page);
    if (!nm_expect_read(exchange))
        return;
    json_t *rows = json_array();
    for (int i = 0; i < page.count; i++) {
        json_array_append_new(rows, nm_describe_row(page.items[i]));
        last = ((const nm_job *)page.items[i])->sequence;
    }
    nm_reply_json(exchange, MHD_HTTP_OK,
                  json_pack("{so so sb}", "rows", rows, "cursor",
                            last ? json_sprintf("%lld", (long long)last) : json_string(""), "done",
                            nm_batch_is_over(batch) && !page.cursor));
}

void nm_get_batch_archive(nm_exchange *exchange) {
    NM_AUTO const nm_job_batch *batch = batch_of(exchange);
    if (batch)
        nm_reply_archive(exchange, batch);
}

static void reply_changed(nm_exchange *exchange, const nm_receipt *receipt) {
    (void)receipt;
    reply_with_batch(exchange);
}

static void change(nm_exchange *exchange, nm_jobs_action *action, nm_change_reply *reply) {
    NM_AUTO const nm_job_batch *batch = batch_of(exchange);
    if (batch)
        nm_await_action(exchange, action, reply);
}

void nm_cancel_batch(nm_exchange *exchange) {
    change(exchange, nm_jobs_cancel, reply_changed);
}

void nm_retry_batch(nm_exchange *exchange) {
    change(exchange, nm_jobs_retry, reply_changed);
}

void nm_delete_batch(nm_exchange *exchange) {
    change(exchange, nm_jobs_delete, nm_reply_deleted);
}
