// What has happened to requests and jobs: a log line for each, and the counts behind status and metrics. For the loop.
#pragma once

#include "server/http/exchange.h"
#include "server/monitor/histogram.h"
#include "server/monitor/log.h"
#include "server/store/jobs.h"

enum { NM_STATUSES_A_ROUTE = 24 }; // more than the API has

typedef struct nm_route_tally {
    nm_histogram durations;
    struct {
        unsigned status; // zero past the last
        int64_t count;
    } replies[NM_STATUSES_A_ROUTE];
} nm_route_tally;

typedef enum nm_measure { NM_REQUESTS, NM_EVALUATIONS, NM_JOB_WAITS, NM_JOB_RUNS, NM_MEASURE_COUNT } nm_measure;

typedef struct nm_monitor {
    nm_log *log; // NULL if nothing is logged
    bool logs_all, is_muted;
    char store_trouble[512]; // as it was last logged
    int64_t dropped_lines;
    nm_route_tally *routes; // one for each, then one for requests that reached none
    nm_latency latencies[NM_MEASURE_COUNT];
    int64_t ended_jobs[NM_JOB_STATE_COUNT];
    int64_t sent_bytes;
} nm_monitor;

// `logged` is all, problems or none. Says on standard error why it cannot.
NM_CHECKED bool nm_monitor_start(nm_monitor *monitor, const char *logged, int route_count);
void nm_monitor_stop(nm_monitor *monitor);

void nm_monitor_measure(nm_monitor *monitor, nm_measure measure, double seconds);
nm_histogram nm_monitor_lately(nm_monitor *monitor, nm_measure measure);

void nm_monitor_exchange(nm_monitor *monitor, const nm_exchange *exchange, bool was_delivered);
// Each once, when it has ended.
void nm_monitor_job(nm_monitor *monitor, const nm_job *job);
void nm_monitor_batch(nm_monitor *monitor, const nm_job_batch *batch);
// Logs a change in why nothing can be stored; `trouble` is NULL if all is well.
void nm_monitor_store(nm_monitor *monitor, const char *trouble);
// After the token file was read again, or could not be.
void nm_monitor_tokens(nm_monitor *monitor, bool were_read, int count);
