// /v1/jobs
#include "server/api/events.h"
#include "server/api/routes.h"
#include "server/api/views.h"

#include <string.h>

static void queue_job(nm_deferred *deferred) {
    nm_exchange *exchange = deferred->exchange;
    nm_service *service = nm_service_of(exchange);
    if (exchange->http->draining) {
        nm_reply_shutting_down(exchange);
        return;
    }
    if (nm_jobs_report(service->jobs).counts[NM_JOB_QUEUED] >= service->options.queue) {
        nm_reply_problem(exchange, NM_BUSY, "The server's queue of %d jobs is full (--queue). Try again shortly.",
                         service->options.queue);
        return;
    }
    NM_AUTO const nm_job *job = nm_jobs_submit(service->jobs, &deferred->work.graph, &deferred->work.order);
    if (!job) {
        nm_reply_out_of_memory(exchange);
        return;
    }
    nm_reply_json(exchange, MHD_HTTP_ACCEPTED, nm_describe_job(job));
    nm_reply_header(exchange, MHD_HTTP_HEADER_LOCATION, "/v1/jobs/%s", job->id.text);
}

void nm_submit_job(nm_exchange *exchange) {
    nm_defer(exchange, nm_service_of(exchange)->readers, nm_check_order, queue_job, NULL);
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
    nm_jobs_list(nm_service_of(exchange)->jobs, states, &page);
    nm_reply_page(exchange, &page, "jobs", describe_item);
}

// What `action` gives for the job that the path names. If there is none, it replies 404.
static const nm_job *job_of(nm_exchange *exchange, const nm_job *(*action)(nm_jobs *jobs, const char *id)) {
    const nm_job *job = action(nm_service_of(exchange)->jobs, exchange->parameters[0]);
    if (!job)
        nm_reply_not_found(exchange, "There is no job with the id '%s'. The oldest finished jobs are forgotten.",
                           exchange->parameters[0]);
    return job;
}

void nm_get_job(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange, nm_jobs_get);
    if (job)
        nm_reply_json(exchange, MHD_HTTP_OK, nm_describe_job(job));
}

void nm_cancel_job(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange, nm_jobs_cancel);
    if (job)
        nm_reply_json(exchange, MHD_HTTP_OK, nm_describe_job(job));
}

void nm_get_job_events(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange, nm_jobs_get);
    if (job)
        nm_reply_events(exchange, job);
}

void nm_get_job_result(nm_exchange *exchange) {
    NM_AUTO const nm_job *job = job_of(exchange, nm_jobs_get);
    if (!job)
        return;
    if (job->answer)
        nm_reply_answer(exchange, job->answer);
    else if (job->state == NM_JOB_FAILED)
        nm_reply_error(exchange, &job->error);
    else if (job->state == NM_JOB_CANCELLED)
        nm_reply_error(exchange, &(nm_error){NM_CANCELLED, "The job was cancelled, so it has no result."});
    else
        nm_reply_problem(exchange, NM_NOT_READY, "The job is still %s.", nm_job_state_names[job->state]);
}
