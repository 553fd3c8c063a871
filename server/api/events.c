#include "server/api/events.h"

#include "server/api/views.h"

#include <stdlib.h>

enum { MOST_WAIT_SECONDS = 3600 };

static json_t *describe_job(const void *job) {
    return nm_describe_job(job);
}

nm_news nm_news_of_job(const nm_job *job) {
    int stage = 2 * (int)job->state + job->cancel_requested;
    return (nm_news){job->id.text, job->batch.text, job->sequence, stage, nm_job_is_over(job), job, describe_job};
}

nm_news nm_news_of_batch(const nm_job_batch *batch, json_t *(*describe)(const void *batch)) {
    int stage = 2 * (batch->counts[NM_JOB_QUEUED] < batch->total) + batch->cancel_requested;
    return (nm_news){batch->id.text, NULL, batch->sequence, stage, nm_batch_is_over(batch), batch, describe};
}

void nm_reply_after_wait(nm_exchange *exchange, const nm_news *news, nm_handler *reply) {
    const char *text = nm_query_value(exchange, "wait");
    char *end = "";
    double seconds = text ? strtod(text, &end) : 0;
    if (*end || !(seconds >= 0 && seconds <= MOST_WAIT_SECONDS))
        nm_reply_problem(exchange, NM_INVALID_QUERY, "'wait' must be a number of seconds from 0 to %d.",
                         MOST_WAIT_SECONDS);
    else if (news->is_over || seconds == 0 || exchange->http->draining)
        reply(exchange);
    else
        nm_follow_to_end(nm_service_of(exchange)->followers, exchange, news, seconds, reply);
}

void nm_events_observe(nm_service *service, const nm_job *job) {
    const nm_news news = nm_news_of_job(job);
    nm_followers_tell(service->followers, &news);
}

static void observe_row(void *data, const char *id) {
    nm_service *service = data;
    NM_AUTO const nm_job *job = nm_jobs_get(service->jobs, id);
    if (job)
        nm_events_observe(service, job);
}

void nm_events_observe_rows(nm_service *service, const nm_job_batch *batch) {
    nm_followers_each_row(service->followers, batch->id.text, observe_row, service);
}
