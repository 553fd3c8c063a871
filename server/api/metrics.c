// /metrics, in Prometheus's text format. No label holds anything that a client chose.
#include "server/api/deferred.h"
#include "server/api/routes.h"
#include "server/api/status.h"
#include "server/store/spelling.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define GAUGE "gauge"
#define COUNTER "counter"

// Numbers that /v1/status has, so that the two cannot disagree.
static const struct {
    const char *section, *key, *name, *type, *help;
} figures[] = {
    {NULL, "uptime_seconds", "uptime_seconds", GAUGE, "Time since the server started."},
    {NULL, "open_requests", "http_open_requests", GAUGE, "Requests under way, event streams included."},
    {NULL, "event_streams", "http_event_streams", GAUGE, "Open streams of server-sent events."},
    {"workers", "count", "workers", GAUGE, "Workers for jobs; callers who wait have as many again."},
    {"workers", "busy", "workers_busy", GAUGE, "Workers of either kind that are evaluating."},
    {"workers", "stuck", "workers_stuck", GAUGE, "Workers that go on long after their time limit or a cancel."},
    {"workers", "waiting", "waiting_evaluations", GAUGE, "Callers who are waiting for a worker."},
    {"workers", "finished", "evaluations_total", COUNTER, "Evaluations that have ended, for jobs and for callers."},
    {"cluster", "workers", "cluster_workers", GAUGE, "Jobs that the members of the cluster can run at once."},
    {"cluster", "busy", "cluster_workers_busy", GAUGE, "Jobs and calls that they are running."},
    {"jobs", "result_bytes", "result_bytes", GAUGE, "Size of the kept results of jobs."},
    {"batches", "unfinished", "unfinished_batches", GAUGE, "Batches with jobs queued or running."},
    {"store", "graphs", "stored_graphs", GAUGE, "Graphs in the store."},
    {"store", "assets", "stored_assets", GAUGE, "Assets in the store."},
    {"store", "bytes", "store_bytes", GAUGE, "Size of the stored graphs and assets."},
    {"store", "budget_bytes", "store_budget_bytes", GAUGE, "Room for graphs and assets."},
    {"plan_cache", "plans", "plan_cache_plans", GAUGE, "Compiled graphs in the cache."},
    {"plan_cache", "bytes", "plan_cache_bytes", GAUGE, "Size of the compiled graphs."},
    {"plan_cache", "budget_bytes", "plan_cache_budget_bytes", GAUGE, "Room for compiled graphs."},
    {"plan_cache", "hits", "plan_cache_hits_total", COUNTER, "Times that a graph was found compiled."},
    {"plan_cache", "misses", "plan_cache_misses_total", COUNTER, "Times that a graph had to be compiled."},
    {"plan_cache", "evictions", "plan_cache_evictions_total", COUNTER, "Compiled graphs dropped for room."},
    {"result_cache", "bytes", "result_cache_bytes", GAUGE, "Size of the kept results of nodes."},
    {"result_cache", "budget_bytes", "result_cache_budget_bytes", GAUGE, "Room for the results of nodes."},
    {"result_cache", "hits", "result_cache_hits_total", COUNTER, "Evaluations that reused results of nodes."},
    {"result_cache", "misses", "result_cache_misses_total", COUNTER, "Evaluations that found none to reuse."},
    {"result_cache", "evictions", "result_cache_evictions_total", COUNTER, "Runs whose results were dropped for room."},
    {"result_cache", "shared", "shared_answers_total", COUNTER, "Requests that took the answer of an equal one."},
    {"checkpoints", "bytes", "checkpoint_bytes", GAUGE, "Size of the kept states of simulations."},
    {"checkpoints", "budget_bytes", "checkpoint_budget_bytes", GAUGE, "Room for the states of simulations."},
    {"checkpoints", "hits", "checkpoint_hits_total", COUNTER, "Simulations that resumed from a kept state."},
    {"checkpoints", "misses", "checkpoint_misses_total", COUNTER, "Simulations that started from frame 1."},
    {"memory", "resident_bytes", "resident_memory_bytes", GAUGE, "Resident memory of the process."},
    {"memory", "spare_bytes", "spare_memory_bytes", GAUGE, "Free memory that is kept for the next evaluation."},
};

static void describe(FILE *out, const char *name, const char *type, const char *help) {
    fprintf(out, "# HELP nodemill_%s %s\n# TYPE nodemill_%s %s\n", name, help, name, type);
}

static void write_single(FILE *out, const char *name, const char *type, const char *help, int64_t value) {
    describe(out, name, type, help);
    fprintf(out, "nodemill_%s %" PRId64 "\n", name, value);
}

static void write_status(FILE *out, const json_t *status) {
    describe(out, "build_info", GAUGE, "The release, the Blender that it matches, and its vector instructions.");
    fprintf(out, "nodemill_build_info{version=\"%s\",blender=\"%s\",vector=\"%s\"} 1\n",
            json_string_value(json_object_get(status, "version")),
            json_string_value(json_object_get(status, "blender")),
            json_string_value(json_object_get(status, "vector")));
    write_single(out, "healthy", GAUGE, "Whether /healthz succeeds.", json_is_null(json_object_get(status, "health")));
    for (int i = 0; i < NM_COUNT_OF(figures); i++) {
        const json_t *section = figures[i].section ? json_object_get(status, figures[i].section) : status;
        const json_t *value = json_object_get(section, figures[i].key);
        if (value)
            write_single(out, figures[i].name, figures[i].type, figures[i].help, json_integer_value(value));
    }
}

static void write_members(FILE *out, const json_t *members) {
    static const struct {
        const char *key, *name, *type, *help;
    } columns[] = {
        {"workers", "member_workers", GAUGE, "Jobs that a member of the cluster can run at once."},
        {"busy", "member_workers_busy", GAUGE, "Jobs and calls that it is running."},
        {"finished", "member_finished_total", COUNTER, "Jobs and calls that it has finished."},
        {"draining", "member_draining", GAUGE, "Whether it is stopping, and takes no more."},
        {"resident_bytes", "member_resident_memory_bytes", GAUGE, "Its resident memory."},
    };
    for (int column = 0; members && column < NM_COUNT_OF(columns); column++) {
        describe(out, columns[column].name, columns[column].type, columns[column].help);
        for (size_t i = 0; i < json_array_size(members); i++) {
            const json_t *member = json_array_get(members, i);
            const char *key = columns[column].key;
            fprintf(out, "nodemill_%s{member=\"%s\",id=\"%s\",version=\"%s\"} %" PRId64 "\n", columns[column].name,
                    nm_stored_text(member, "name"), nm_stored_text(member, "id"), nm_stored_text(member, "version"),
                    nm_stored_integer(member, key) + nm_stored_flag(member, key));
        }
    }
}

static void write_jobs(FILE *out, const nm_service *service) {
    nm_jobs_status jobs = nm_jobs_report(service->jobs);
    describe(out, "jobs", GAUGE, "Jobs in the store, by state.");
    for (int state = 0; state < NM_JOB_STATE_COUNT; state++)
        fprintf(out, "nodemill_jobs{state=\"%s\"} %d\n", nm_job_state_names[state], jobs.counts[state]);
    describe(out, "jobs_ended_total", COUNTER, "Jobs that have ended, but for rows cancelled with their batch.");
    for (int state = NM_JOB_SUCCEEDED; state < NM_JOB_STATE_COUNT; state++)
        fprintf(out, "nodemill_jobs_ended_total{state=\"%s\"} %" PRId64 "\n", nm_job_state_names[state],
                service->monitor.ended_jobs[state]);
    write_single(out, "store_commits_total", COUNTER,
                 "Transactions written to the disk, or changes to a cluster's state.", jobs.commits);
}

// 1, 2.5 and 5 in each decade, from a tenth of a millisecond.
static bool is_shown(int bucket) {
    int step = bucket % NM_BUCKETS_A_DECADE;
    return bucket >= NM_BUCKETS_A_DECADE && bucket < NM_BUCKET_COUNT - 1 && (step == 0 || step == 4 || step == 7);
}

static void write_histogram(FILE *out, const char *name, const char *labels, const nm_histogram *durations) {
    const char *comma = labels[0] ? "," : "";
    int64_t sum = 0;
    for (int bucket = 0; bucket < NM_BUCKET_COUNT; bucket++) {
        sum += durations->counts[bucket];
        if (is_shown(bucket))
            fprintf(out, "nodemill_%s_bucket{%s%sle=\"%g\"} %" PRId64 "\n", name, labels, comma,
                    nm_bucket_bound(bucket), sum);
    }
    fprintf(out, "nodemill_%s_bucket{%s%sle=\"+Inf\"} %" PRId64 "\n", name, labels, comma, sum);
    const char *open = labels[0] ? "{" : "";
    const char *close = labels[0] ? "}" : "";
    fprintf(out, "nodemill_%s_sum%s%s%s %.6f\n", name, open, labels, close, durations->seconds);
    fprintf(out, "nodemill_%s_count%s%s%s %" PRId64 "\n", name, open, labels, close, sum);
}

static void write_latency(FILE *out, const char *name, const char *help, const nm_latency *latency) {
    describe(out, name, "histogram", help);
    write_histogram(out, name, "", &latency->ever);
}

typedef struct labels {
    char text[160];
} labels;

static labels labels_of(int route) {
    labels of = {"method=\"other\",route=\"other\""};
    if (route < nm_route_count)
        snprintf(of.text, sizeof of.text, "method=\"%s\",route=\"%s\"", nm_routes[route].method, nm_routes[route].path);
    return of;
}

static void write_requests(FILE *out, const nm_monitor *monitor) {
    describe(out, "http_requests_total", COUNTER, "Requests that have ended.");
    for (int route = 0; route <= nm_route_count; route++) {
        const nm_route_tally *tally = &monitor->routes[route];
        for (int i = 0; i < NM_STATUSES_A_ROUTE && tally->replies[i].status; i++)
            fprintf(out, "nodemill_http_requests_total{%s,code=\"%u\"} %" PRId64 "\n", labels_of(route).text,
                    tally->replies[i].status, tally->replies[i].count);
    }
    const char *name = "http_request_duration_seconds";
    describe(out, name, "histogram", "From a request's headers to the end of its reply; not event streams or waits.");
    for (int route = 0; route <= nm_route_count; route++) {
        if (monitor->routes[route].durations.count > 0)
            write_histogram(out, name, labels_of(route).text, &monitor->routes[route].durations);
    }
    write_single(out, "http_sent_bytes_total", COUNTER, "Bodies of replies, as sent.", monitor->sent_bytes);
}

static void write_all(FILE *out, const nm_service *service, const json_t *status) {
    const nm_monitor *monitor = &service->monitor;
    write_status(out, status);
    write_members(out, json_object_get(json_object_get(status, "cluster"), "members"));
    write_jobs(out, service);
    write_requests(out, monitor);
    write_latency(out, "evaluation_duration_seconds", "Evaluation alone, for callers and jobs that succeeded.",
                  &monitor->latencies[NM_EVALUATIONS]);
    write_latency(out, "job_wait_duration_seconds", "From a job's submission to its start.",
                  &monitor->latencies[NM_JOB_WAITS]);
    write_latency(out, "job_run_duration_seconds", "From a job's start to its end.", &monitor->latencies[NM_JOB_RUNS]);
    write_single(out, "log_dropped_lines_total", COUNTER, "Lines lost because the log was not being read.",
                 monitor->dropped_lines);
}

void nm_get_metrics(nm_exchange *exchange) {
    nm_service *service = nm_service_of(exchange);
    json_auto_t *status = nm_describe_status(service);
    char *text = NULL;
    size_t size = 0;
    FILE *out = status ? open_memstream(&text, &size) : NULL;
    if (out)
        write_all(out, service, status);
    NM_AUTO char *copy = out && fclose(out) == 0 ? nm_alloc_copy(service->heap, text, (int64_t)size, 1) : NULL;
    free(text);
    if (copy)
        nm_reply_blob(exchange, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", (nm_blob){copy, size});
    else
        nm_reply_out_of_memory(exchange);
}
