// The thread that joins the cluster, and joins it again after any failure. On a front end it goes on to read the
// bucket, in order, and hands each entry to the mirror.
#pragma once

#include "server/store/nats/errands.h"

typedef struct nm_cluster nm_cluster;

typedef struct nm_follower {
    pthread_t thread;
    bool is_running;
    atomic_bool has_tried; // it has joined, or met a failure that a few seconds will not mend
    atomic_bool must_start_anew;
    _Atomic uint64_t missed; // uv_hrtime, when it last found NATS away; or zero

    nm_subject born; // these three are the thread's own
    int64_t handed;  // the latest revision that it has read
    uint64_t heard;  // uv_hrtime, when it last read or found nothing to read

    pthread_mutex_t mutex;
    pthread_cond_t advanced;
    int64_t applied;
} nm_follower;

NM_CHECKED bool nm_follower_start(nm_cluster *cluster);
// Once the link is interrupted.
void nm_follower_stop(nm_cluster *cluster);

// Not for the loop. They wait until the mirror shows this revision, and all that the bucket holds by now.
NM_CHECKED bool nm_await_revision(nm_trip *trip, nm_cluster *cluster, int64_t revision);
NM_CHECKED bool nm_await_present(nm_trip *trip, nm_cluster *cluster);
