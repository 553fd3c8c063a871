#include "server/api/batch_views.h"

#include "server/api/views.h"

static nm_job_state state_of(const nm_job_batch *batch) {
    const int *counts = batch->counts;
    if (!nm_batch_is_over(batch))
        return counts[NM_JOB_QUEUED] == batch->total ? NM_JOB_QUEUED : NM_JOB_RUNNING;
    return counts[NM_JOB_CANCELLED] ? NM_JOB_CANCELLED : counts[NM_JOB_FAILED] ? NM_JOB_FAILED : NM_JOB_SUCCEEDED;
}

json_t *nm_describe_batch(const void *item) {
    const nm_job_batch *batch = item;
    json_t *json = json_pack("{ss ss ss si si}", "id", batch->id.text, "graph", batch->graph.text, "state",
                             nm_job_state_names[state_of(batch)], "priority", batch->priority, "total", batch->total);
    for (int state = 0; state < NM_JOB_STATE_COUNT; state++)
        json_object_set_new(json, nm_job_state_names[state], json_integer(batch->counts[state]));
    json_t *seconds_left = batch->seconds_left < 0 ? NULL : json_real(round(batch->seconds_left * 10) / 10);
    json_object_update_new(json, json_pack("{sf so? sb so so}", "progress", floor(batch->progress * 1e4 + 1e-6) / 1e4,
                                           "seconds_left", seconds_left, "cancel_requested", batch->cancel_requested,
                                           "created_at", nm_describe_time(batch->created), "finished_at",
                                           nm_describe_time(batch->finished)));
    return json;
}

json_t *nm_describe_row(const void *item) {
    const nm_job *job = item;
    json_t *json = json_pack("{si ss ss ss s{}}", "row", job->row, "name", job->name, "job", job->id.text, "state",
                             nm_job_state_names[job->state], "inputs");
    json_object_update_new(json, json_loads(job->changes, 0, NULL));
    json_object_update_new(json, nm_describe_outcome(job));
    return json;
}

void nm_events_observe_batch(nm_service *service, const nm_job_batch *batch) {
    const nm_news news = nm_news_of_batch(batch, nm_describe_batch);
    nm_followers_tell(service->followers, &news);
}
