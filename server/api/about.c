// What the server says of itself.
#include "core/base/isa.h"
#include "core/base/pages.h"
#include "proto/catalogue.h"
#include "server/api/deferred.h"
#include "server/api/routes.h"
#include "server/embedded.h"
#include "server/version.h"

#include <string.h>

void nm_get_nodes(nm_exchange *exchange) {
    nm_service *service = nm_service_of(exchange);
    json_auto_t *catalogue = service->catalogue.bytes ? NULL : nm_catalogue();
    if (service->catalogue.bytes || nm_blob_from_json(service->heap, &service->catalogue, catalogue))
        nm_reply_blob(exchange, MHD_HTTP_OK, "application/json", service->catalogue);
    else
        nm_reply_out_of_memory(exchange);
}

void nm_get_openapi(nm_exchange *exchange) {
    nm_reply(exchange, MHD_HTTP_OK, "application/json",
             MHD_create_response_from_buffer(strlen(nm_openapi), (void *)nm_openapi, MHD_RESPMEM_PERSISTENT));
}

void nm_get_health(nm_exchange *exchange) {
    nm_reply_json(exchange, MHD_HTTP_OK, json_pack("{ss}", "status", "ok"));
}

static json_t *describe_workers(const nm_service *service) {
    nm_workers_status workers = nm_service_workers(service);
    return json_pack("{si si si sI si}", "count", workers.threads, "busy", workers.busy, "waiting", workers.waiting,
                     "finished", (json_int_t)workers.finished, "threads", service->options.threads);
}

static json_t *describe_jobs(const nm_service *service) {
    nm_jobs_status jobs = nm_jobs_report(service->jobs);
    json_t *json = json_object();
    for (int state = 0; state < NM_JOB_STATE_COUNT; state++)
        json_object_set_new(json, nm_job_state_names[state], json_integer(jobs.counts[state]));
    json_object_set_new(json, "result_bytes", json_integer((json_int_t)jobs.result_bytes));
    return json;
}

static json_t *describe_store(const nm_service *service) {
    nm_library_status store = nm_library_report(service->engine.library);
    return json_pack("{si si sI sI}", "graphs", store.counts[NM_GRAPH_RECORD], "assets", store.counts[NM_ASSET_RECORD],
                     "bytes", (json_int_t)store.bytes, "budget_bytes", (json_int_t)store.budget);
}

static json_t *describe_plan_cache(const nm_service *service) {
    nm_plan_cache_status cache = nm_plan_cache_report(service->engine.plans);
    return json_pack("{si sI sI sI sI sI}", "plans", cache.count, "bytes", (json_int_t)cache.bytes, "budget_bytes",
                     (json_int_t)cache.budget, "hits", (json_int_t)cache.hits, "misses", (json_int_t)cache.misses,
                     "evictions", (json_int_t)cache.evictions);
}

static json_t *describe_checkpoints(const nm_service *service) {
    nm_checkpoints_status kept = nm_checkpoints_report(service->engine.checkpoints);
    return json_pack("{si si sI sI sI sI sI}", "series", kept.series, "states", kept.states, "bytes",
                     (json_int_t)kept.bytes, "budget_bytes", (json_int_t)kept.budget, "hits", (json_int_t)kept.hits,
                     "misses", (json_int_t)kept.misses, "steps", (json_int_t)kept.steps);
}

static json_t *describe_memory(void) {
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    return json_pack("{sI sI}", "resident_bytes", (json_int_t)resident, "spare_bytes",
                     (json_int_t)nm_pages_kept_bytes());
}

static json_t *describe_limits(const nm_service_options *options) {
    return json_pack("{sf si si si si}", "seconds", options->seconds, "memory_mb", options->memory_mb, "iterations",
                     options->iterations, "body_mb", options->body_mb, "queue", options->queue);
}

void nm_get_status(nm_exchange *exchange) {
    const nm_service *service = nm_service_of(exchange);
    json_int_t uptime = (json_int_t)((uv_hrtime() - service->started) / 1000000000);
    json_t *status = json_pack("{ss ss ss sI si}", "version", NM_VERSION, "blender", NM_BLENDER_VERSION, "vector",
                               nm_isa_name(nm_isa_current()), "uptime_seconds", uptime, "open_requests",
                               service->http.exchange_count);
    json_object_set_new(status, "workers", describe_workers(service));
    json_object_set_new(status, "jobs", describe_jobs(service));
    json_object_set_new(status, "store", describe_store(service));
    json_object_set_new(status, "plan_cache", describe_plan_cache(service));
    json_object_set_new(status, "checkpoints", describe_checkpoints(service));
    json_object_set_new(status, "memory", describe_memory());
    json_object_set_new(status, "limits", describe_limits(&service->options));
    nm_reply_json(exchange, MHD_HTTP_OK, status);
}
