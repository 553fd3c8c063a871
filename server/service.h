// A running server: the stores, the workers and HTTP, joined on one loop.
#pragma once

#include "server/api/followers.h"
#include "server/monitor/monitor.h"
#include "server/store/store.h"
#include "server/work/runner.h"

typedef struct nm_service_options {
    const char *listen; // NULL for a worker of a cluster, which has no HTTP
    nm_cluster_options cluster;
    const char *data;
    const char *token_file;
    nm_text_list origins, hosts;
    bool allows_anonymous;
    const char *log;
    double gzip_mb;
    int workers;
    int threads;
    nm_limits limits;
    double plan_cache_mb;
    double checkpoints_mb;
    double result_cache_mb;
    double result_cache_least_ms;
    int kept_jobs;
    int results_mb;
    double kept_hours;
    double drain_seconds;
    double stuck_seconds;
    double spare_seconds;
} nm_service_options;

typedef struct nm_service {
    nm_service_options options;
    uint64_t started; // uv_hrtime
    nm_ctx *heap;     // without limits, for what is bounded in some other way
    nm_pool *pool;
    nm_engine engine;
    nm_store *store;
    nm_jobs *jobs;
    nm_workers *evaluators;  // for callers who wait
    nm_workers *job_workers; // as many again, so that neither kind of work waits behind the other
    nm_workers *readers;     // for uploads and submissions, so that they never wait behind evaluations
    nm_runner runner;
    nm_runner call_runner; // in a cluster, it lends the evaluators to front ends that have none
    nm_http http;
    nm_monitor monitor;
    nm_followers *followers;
    nm_blob catalogue, examples;
} nm_service;

// Serves until SIGINT or SIGTERM. False, with the cause on standard error, if it cannot start.
bool nm_serve(const nm_service_options *options);

// The evaluators and the job workers together, except that `threads` is how many there are of each.
nm_workers_status nm_service_workers(const nm_service *service);
