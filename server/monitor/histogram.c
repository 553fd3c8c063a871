#include "server/monitor/histogram.h"

double nm_bucket_bound(int bucket) {
    static const int microseconds[NM_BUCKETS_A_DECADE] = {10, 12, 15, 20, 25, 30, 40, 50, 70};
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    return microseconds[bucket % NM_BUCKETS_A_DECADE] * scales[bucket / NM_BUCKETS_A_DECADE] / 1e6;
}

void nm_histogram_add(nm_histogram *histogram, double seconds) {
    int bucket = 0;
    while (bucket < NM_BUCKET_COUNT - 1 && seconds > nm_bucket_bound(bucket))
        bucket++;
    histogram->counts[bucket]++;
    histogram->count++;
    histogram->seconds += NM_MAX(seconds, 0);
}

double nm_histogram_quantile(const nm_histogram *histogram, double fraction) {
    double rank = fraction * (double)histogram->count;
    int bucket = 0;
    for (; bucket < NM_BUCKET_COUNT - 1 && rank > (double)histogram->counts[bucket]; bucket++)
        rank -= (double)histogram->counts[bucket];
    double low = bucket ? nm_bucket_bound(bucket - 1) : 0;
    return low + (nm_bucket_bound(bucket) - low) * rank / (double)histogram->counts[bucket];
}

static void turn_minute(nm_latency *latency, double now) {
    int64_t minute = (int64_t)(now / 60);
    if (minute == latency->minute)
        return;
    latency->minutes[1] = minute == latency->minute + 1 ? latency->minutes[0] : (nm_histogram){0};
    latency->minutes[0] = (nm_histogram){0};
    latency->minute = minute;
}

void nm_latency_add(nm_latency *latency, double seconds, double now) {
    turn_minute(latency, now);
    nm_histogram_add(&latency->ever, seconds);
    nm_histogram_add(&latency->minutes[0], seconds);
}

nm_histogram nm_latency_lately(nm_latency *latency, double now) {
    turn_minute(latency, now);
    nm_histogram sum = latency->minutes[0];
    const nm_histogram *last = &latency->minutes[1];
    for (int i = 0; i < NM_BUCKET_COUNT; i++)
        sum.counts[i] += last->counts[i];
    sum.count += last->count;
    sum.seconds += last->seconds;
    return sum;
}
