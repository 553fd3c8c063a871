// /v1/jobs
#include "proto/profile.h"
#include "server/api/changes.h"
#include "server/api/events.h"
#include "server/api/queries.h"
#include "server/api/reading.h"
#include "server/api/routes.h"
#include "server/api/views.h"

#include <string.h>

// If there is none that the caller may see, it replies 404.
static const nm_job *find_job(nm_exchange *exchange, const char *id) {
    NM_AUTO const nm_job *job = nm_jobs_get(nm_service_of(exchange)->jobs, id);
    if (job && nm_caller_sees(&exchange->caller, job->sender.owner))
        return NM_TAKE(job);
    nm_reply_absent_work(exchange, "job", id);
    return NULL;
}

static const nm_job *job_of(nm_exchange *exchange) {
    return find_job(exchange, exchange->parameters[0]);
}

static bool check_job(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    return nm_check_job(&deferred->work, deferred->submission);
}

static void reply_accepted(nm_exchange *exchange, const nm_receipt *receipt) {
    NM_AUTO const nm_job *job = find_job(exchange, receipt->id.text);
    if (!job)
        return;
    nm_reply_json(exchange, MHD_HTTP_ACCEPTED, nm_describe_job(job));
    nm_reply_header(exchange, MHD_HTTP_HEADER_LOCATION, "/v1/jobs/%s", job->id.text);
}

void nm_submit_job(nm_exchange *exchange) {
    nm_await_submission(exchange, check_job, NULL, reply_accepted);
}

static json_t *describe_item(const void *job) {
    return nm_describe_job(job);
}

// NULL if it is absent or empty.
static const char *filter_text(const json_t *query, const char *name) {
    const char *text = json_string_value(json_object_get(query, name));
    return text && text[0] ? text : NULL;
}

void nm_list_jobs(nm_exchange *exchange) {
    NM_AUTO_PAGE page = {0};
    json_auto_t *query = nm_query_object(exchange);
    nm_job_filter filter = {0};
    if (!query || !nm_read_page(exchange, &page, query, "state, batch, graph, owner") ||
        !nm_read_states(exchange, &filter.states, query))
        return;
    const char *owner = filter_text(query, "owner");
    filter.owner = owner ? owner : nm_caller_filter(&exchange->caller);
    filter.batch = filter_text(query, "batch");
    filter.graph = filter_text(query, "graph");
    bool may_see = !owner || nm_caller_sees(&exchange->caller, owner);
    if (may_see)
        nm_jobs_list(nm_service_of(exchange)->jobs, &filter, &page);
    else
        page.cursor = 0;
    if (!may_see || nm_expect_read(exchange))
        nm_reply_page(exchange, &page, "jobs", describe_item);
}

static void reply_after_wait(nm_exchange *exchange, nm_handler *reply) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (!job)
        return;
    const nm_news news = nm_news_of_job(job);
    nm_reply_after_wait(exchange, &news, reply);
}

static void reply_with_job(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (job)
        nm_reply_json(exchange, MHD_HTTP_OK, nm_describe_job(job));
}

void nm_get_job(nm_exchange *exchange) {
    reply_after_wait(exchange, reply_with_job);
}

static void reply_cancelled(nm_exchange *exchange, const nm_receipt *receipt) {
    NM_AUTO const nm_job *job = find_job(exchange, receipt->id.text);
    if (job)
        nm_reply_json(exchange, MHD_HTTP_OK, nm_describe_job(job));
}

void nm_cancel_job(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (job)
        nm_await_action(exchange, nm_jobs_cancel, reply_cancelled);
}

void nm_delete_job(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (job && job->row)
        nm_reply_problem(exchange, NM_STILL_IN_USE, "This job is a row of the batch '%s', and is deleted with it.",
                         job->batch.text);
    else if (job)
        nm_await_action(exchange, nm_jobs_delete, nm_reply_deleted);
}

void nm_get_job_events(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (!job)
        return;
    const nm_news news = nm_news_of_job(job);
    nm_follow_events(nm_service_of(exchange)->followers, exchange, &news);
}

static void reply_with_result(nm_exchange *exchange, const nm_job *job, const nm_output *bytes) {
    NM_AUTO const nm_answer *answer = nm_answer_of_summary(nm_service_of(exchange)->heap, &job->result, bytes);
    if (answer)
        nm_reply_answer(exchange, answer);
    else
        nm_reply_out_of_memory(exchange);
}

static void fetch_result(nm_exchange *exchange, const nm_job *job) {
    if (nm_reply_is_needed(exchange, job->result.hash.text, "private, max-age=3600"))
        nm_await_part(exchange, job, NM_JOB_RESULT, reply_with_result);
}

static void reply_not_ready(nm_exchange *exchange, const nm_job *job) {
    nm_reply_problem(exchange, NM_NOT_READY, "The job is still %s.", nm_job_state_names[job->state]);
}

static void reply_with_outcome(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (!job)
        return;
    if (job->state == NM_JOB_SUCCEEDED)
        fetch_result(exchange, job);
    else if (job->state == NM_JOB_FAILED)
        nm_reply_error(exchange, &job->error);
    else if (job->state == NM_JOB_CANCELLED)
        nm_reply_error(exchange, &(nm_error){NM_CANCELLED, "The job was cancelled, so it has no result."});
    else
        reply_not_ready(exchange, job);
}

void nm_get_job_result(nm_exchange *exchange) {
    reply_after_wait(exchange, reply_with_outcome);
}

static void reply_with_profile(nm_exchange *exchange, const nm_job *job, const nm_output *bytes) {
    (void)job;
    if (bytes)
        nm_reply_output(exchange, "application/json", bytes);
    else
        nm_reply_static(exchange, "application/json", nm_empty_profile, strlen(nm_empty_profile));
}

static void fetch_profile(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (job && nm_job_is_over(job))
        nm_await_part(exchange, job, NM_JOB_PROFILE, reply_with_profile);
    else if (job)
        reply_not_ready(exchange, job);
}

void nm_get_job_profile(nm_exchange *exchange) {
    reply_after_wait(exchange, fetch_profile);
}
