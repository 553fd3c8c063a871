// /v1/jobs
#include "server/api/changes.h"
#include "server/api/events.h"
#include "server/api/routes.h"
#include "server/api/views.h"

#include <string.h>

// If there is none, it replies 404.
static const nm_job *find_job(nm_exchange *exchange, const char *id) {
    const nm_job *job = nm_jobs_get(nm_service_of(exchange)->jobs, id);
    if (!job)
        nm_reply_not_found(exchange, "There is no job with the id '%s'. The oldest finished jobs are forgotten.", id);
    return job;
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

// A bit for each state that is wanted; none if there is no such state.
static int states_named(const char *name) {
    int states = 0;
    for (int state = 0; state < NM_JOB_STATE_COUNT; state++) {
        if (!name || !name[0] || strcmp(name, nm_job_state_names[state]) == 0)
            states |= 1 << state;
    }
    return states;
}

static json_t *describe_item(const void *job) {
    return nm_describe_job(job);
}

void nm_list_jobs(nm_exchange *exchange) {
    NM_AUTO_PAGE page = {0};
    json_auto_t *query = nm_query_object(exchange);
    if (!query || !nm_read_page(exchange, &page, query, "state"))
        return;
    int states = states_named(json_string_value(json_object_get(query, "state")));
    if (!states) {
        nm_reply_problem(exchange, NM_INVALID_QUERY,
                         "'state' must be queued, running, succeeded, failed or cancelled.");
        return;
    }
    nm_jobs_list(nm_service_of(exchange)->jobs, &(nm_job_filter){.states = states}, &page);
    nm_reply_page(exchange, &page, "jobs", describe_item);
}

void nm_get_job(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (job)
        nm_reply_json(exchange, MHD_HTTP_OK, nm_describe_job(job));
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
        nm_reply_problem(exchange, NM_ASSET_IN_USE, "This job is a row of the batch '%s', and is deleted with it.",
                         job->batch.text);
    else if (job)
        nm_await_action(exchange, nm_jobs_delete, nm_reply_deleted);
}

void nm_get_job_events(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (job)
        nm_reply_events(exchange, job);
}

static void reply_with_result(nm_exchange *exchange, const nm_job *job) {
    nm_error error;
    NM_AUTO const nm_answer *answer = nm_jobs_result(nm_service_of(exchange)->jobs, job, &error);
    if (answer)
        nm_reply_answer(exchange, answer);
    else
        nm_reply_error(exchange, &error);
}

void nm_get_job_result(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange);
    if (!job)
        return;
    if (job->state == NM_JOB_SUCCEEDED)
        reply_with_result(exchange, job);
    else if (job->state == NM_JOB_FAILED)
        nm_reply_error(exchange, &job->error);
    else if (job->state == NM_JOB_CANCELLED)
        nm_reply_error(exchange, &(nm_error){NM_CANCELLED, "The job was cancelled, so it has no result."});
    else
        nm_reply_problem(exchange, NM_NOT_READY, "The job is still %s.", nm_job_state_names[job->state]);
}
