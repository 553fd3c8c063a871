// Durations, counted in buckets: for all time, as Prometheus wants them, and lately, for percentiles.
#pragma once

#include "core/base/common.h"

// Nine to a decade from ten microseconds on; the last takes all that is longer.
enum { NM_BUCKETS_A_DECADE = 9, NM_BUCKET_COUNT = 9 * NM_BUCKETS_A_DECADE + 1 };

typedef struct nm_histogram {
    int64_t counts[NM_BUCKET_COUNT];
    int64_t count;
    double seconds;
} nm_histogram;

// The longest duration in a bucket, in seconds.
double nm_bucket_bound(int bucket);
void nm_histogram_add(nm_histogram *histogram, double seconds);
// In seconds, to within its bucket. There must be a duration.
double nm_histogram_quantile(const nm_histogram *histogram, double fraction);

typedef struct nm_latency {
    nm_histogram ever;
    nm_histogram minutes[2]; // this one and the last
    int64_t minute;
} nm_latency;

// `now` is in seconds, by any steady clock.
void nm_latency_add(nm_latency *latency, double seconds, double now);
nm_histogram nm_latency_lately(nm_latency *latency, double now);
