// Threads that wait for the network, so that the loop need not. They start as they are needed.
#pragma once

#include "server/store/nats/link.h"

#include <sys/queue.h>

// Each has threads of its own, so that nothing short waits behind a large transfer.
typedef enum nm_pace {
    NM_AT_ONCE, // it has no `run`
    NM_IN_TURN, // a message that needs no answer; these leave in order
    NM_BRIEF,   // a question or two
    NM_LENGTHY,
    NM_PACE_COUNT
} nm_pace;

typedef struct nm_errand nm_errand;

// The first member of a counted object.
struct nm_errand {
    bool (*run)(nm_errand *errand);  // on another thread
    void (*done)(nm_errand *errand); // then on the loop, once; may be NULL
    struct nm_cluster *cluster;
    nm_trip trip; // for `done`, its error is NM_OK unless `run` failed
    nm_pace pace;
    STAILQ_ENTRY(nm_errand) link;
};

typedef STAILQ_HEAD(nm_errand_list, nm_errand) nm_errand_list;

typedef struct nm_crew {
    struct nm_errands *errands;
    nm_errand_list waiting;
    pthread_cond_t posted;
    int most, started, spare; // the last is negative while errands wait for a thread
    pthread_t *threads;
    bool is_stopping;
} nm_crew;

typedef struct nm_errands {
    uv_async_t ended;
    pthread_mutex_t mutex;
    nm_crew crews[NM_PACE_COUNT];
    nm_errand_list done;
    atomic_int unfinished; // of those that are brief or lengthy
} nm_errands;

// For the loop. Its handle is closed with the loop.
NM_CHECKED bool nm_errands_start(nm_errands *errands, uv_loop_t *loop, int most_lengthy);
// Any thread may call. Takes the errand.
void nm_errands_post(nm_errands *errands, nm_errand *errand, nm_pace pace);

// For the loop. Waits for those that were posted at this pace; later ones fail without running.
void nm_errands_stop(nm_errands *errands, nm_pace pace);
// For the loop: calls `done` for all that have ended.
void nm_errands_deliver(nm_errands *errands);
