// How the server is doing: /healthz and /v1/status.
#include "server/api/status.h"

#include "core/base/commons.h"
#include "core/base/isa.h"
#include "core/base/pages.h"
#include "proto/describe.h"
#include "server/api/deferred.h"
#include "server/api/routes.h"
#include "server/version.h"

// A sentence, borrowed until the loop turns; NULL if all is well.
static const char *find_trouble(const nm_service *service) {
    if (nm_service_workers(service).stuck + nm_workers_report(service->readers).stuck > 0)
        return "A worker is stuck: it goes on long after its time limit or a cancel. Restart the server.";
    return nm_jobs_report(service->jobs).trouble;
}

void nm_get_health(nm_exchange *exchange) {
    const char *trouble = find_trouble(nm_service_of(exchange));
    if (trouble)
        nm_reply_problem(exchange, NM_UNHEALTHY, "%s", trouble);
    else
        nm_reply_json(exchange, MHD_HTTP_OK, json_pack("{ss}", "status", "ok"));
    nm_reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
}

static json_t *describe_quantile(const nm_histogram *durations, double fraction) {
    return durations->count ? nm_describe_milliseconds(nm_histogram_quantile(durations, fraction)) : json_null();
}

static json_t *describe_latencies(nm_monitor *monitor) {
    static const char *const names[NM_MEASURE_COUNT] = {"requests", "evaluations", "job_waits", "job_runs"};
    json_t *json = json_object();
    for (nm_measure measure = 0; measure < NM_MEASURE_COUNT; measure++) {
        const nm_histogram lately = nm_monitor_lately(monitor, measure);
        json_object_set_new(json, names[measure],
                            json_pack("{sI so so so}", "count", (json_int_t)lately.count, "p50_ms",
                                      describe_quantile(&lately, 0.5), "p90_ms", describe_quantile(&lately, 0.9),
                                      "p99_ms", describe_quantile(&lately, 0.99)));
    }
    return json;
}

static json_t *describe_workers(const nm_service *service) {
    nm_workers_status workers = nm_service_workers(service);
    return json_pack("{si si si si sI si}", "count", workers.threads, "busy", workers.busy, "stuck",
                     workers.stuck + nm_workers_report(service->readers).stuck, "waiting", workers.waiting, "finished",
                     (json_int_t)workers.finished, "threads", service->options.threads);
}

static json_t *describe_jobs(const nm_service *service) {
    nm_jobs_status jobs = nm_jobs_report(service->jobs);
    json_t *json = json_object();
    for (int state = 0; state < NM_JOB_STATE_COUNT; state++)
        json_object_set_new(json, nm_job_state_names[state], json_integer(jobs.counts[state]));
    json_object_set_new(json, "result_bytes", json_integer((json_int_t)jobs.result_bytes));
    return json;
}

static json_t *describe_batches(const nm_service *service) {
    nm_jobs_status jobs = nm_jobs_report(service->jobs);
    return json_pack("{si si}", "unfinished", jobs.unfinished_batches, "finished",
                     jobs.batches - jobs.unfinished_batches);
}

static json_t *describe_store(const nm_service *service) {
    nm_library_status store = nm_library_report(service->engine.library);
    return json_pack("{sb si si sI sI}", "durable", nm_jobs_report(service->jobs).durable, "graphs",
                     store.counts[NM_GRAPH_RECORD], "assets", store.counts[NM_ASSET_RECORD], "bytes",
                     (json_int_t)store.bytes, "budget_bytes", (json_int_t)store.budget);
}

static json_t *describe_plan_cache(const nm_service *service) {
    nm_plan_cache_status cache = nm_plan_cache_report(service->engine.plans);
    return json_pack("{si sI sI sI sI sI}", "plans", cache.count, "bytes", (json_int_t)cache.bytes, "budget_bytes",
                     (json_int_t)cache.budget, "hits", (json_int_t)cache.hits, "misses", (json_int_t)cache.misses,
                     "evictions", (json_int_t)cache.evictions);
}

static json_t *describe_result_cache(const nm_service *service) {
    nm_result_cache_status cache = nm_result_cache_report(service->engine.caches.results);
    return json_pack("{si sI sI sI sI sI sI}", "traces", cache.traces, "bytes", (json_int_t)cache.bytes, "budget_bytes",
                     (json_int_t)cache.budget, "hits", (json_int_t)cache.hits, "misses", (json_int_t)cache.misses,
                     "evictions", (json_int_t)cache.evictions, "shared",
                     (json_int_t)nm_flights_shared(service->engine.caches.flights));
}

static json_t *describe_checkpoints(const nm_service *service) {
    nm_checkpoints_status kept = nm_checkpoints_report(service->engine.caches.checkpoints);
    return json_pack("{si si sI sI sI sI sI}", "series", kept.series, "states", kept.states, "bytes",
                     (json_int_t)kept.bytes, "budget_bytes", (json_int_t)kept.budget, "hits", (json_int_t)kept.hits,
                     "misses", (json_int_t)kept.misses, "steps", (json_int_t)kept.steps);
}

static json_t *describe_memory(const nm_service *service) {
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    return json_pack("{sI sI sI}", "resident_bytes", (json_int_t)resident, "spare_bytes",
                     (json_int_t)nm_pages_kept_bytes(), "counted_bytes",
                     (json_int_t)nm_commons_used(service->engine.commons));
}

static json_t *describe_limits(const nm_limits *limits) {
    json_t *json = json_object();
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++) {
        double value = limits->values[limit];
        json_object_set_new(json, nm_limit_table[limit].name,
                            nm_limit_is_whole(limit) ? json_integer((json_int_t)value) : json_real(value));
    }
    return json;
}

json_t *nm_describe_status(nm_service *service) {
    json_int_t uptime = (json_int_t)((uv_hrtime() - service->started) / 1000000000);
    json_t *status = json_pack("{ss ss ss sI si}", "version", NM_VERSION, "blender", NM_BLENDER_VERSION, "vector",
                               nm_isa_name(nm_isa_current()), "uptime_seconds", uptime, "open_requests",
                               service->http.exchange_count);
    json_object_set_new(status, "event_streams", json_integer(nm_followers_streams(service->followers)));
    json_object_set_new(status, "health", json_pack("s?", find_trouble(service)));
    json_object_set_new(status, "latency", describe_latencies(&service->monitor));
    json_object_set_new(status, "workers", describe_workers(service));
    if (nm_store_is_shared(service->store))
        json_object_set_new(status, "cluster", nm_store_describe_cluster(service->store));
    json_object_set_new(status, "jobs", describe_jobs(service));
    json_object_set_new(status, "batches", describe_batches(service));
    json_object_set_new(status, "store", describe_store(service));
    json_object_set_new(status, "plan_cache", describe_plan_cache(service));
    json_object_set_new(status, "result_cache", describe_result_cache(service));
    json_object_set_new(status, "checkpoints", describe_checkpoints(service));
    json_object_set_new(status, "memory", describe_memory(service));
    json_object_set_new(status, "limits", describe_limits(&service->options.limits));
    return status;
}

void nm_get_status(nm_exchange *exchange) {
    nm_reply_json(exchange, MHD_HTTP_OK, nm_describe_status(nm_service_of(exchange)));
    nm_reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
}
