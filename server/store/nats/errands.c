#include "server/store/nats/errands.h"

#include <stdlib.h>

enum { MOST_BRIEF = 16 };

// With the mutex.
static void hand_back(nm_errands *errands, nm_errand *errand) {
    STAILQ_INSERT_TAIL(&errands->done, errand, link);
    uv_async_send(&errands->ended);
}

static void *work(void *argument) {
    nm_crew *crew = argument;
    nm_errands *errands = crew->errands;
    pthread_mutex_lock(&errands->mutex);
    while (!crew->is_stopping || !STAILQ_EMPTY(&crew->waiting)) {
        nm_errand *errand = STAILQ_FIRST(&crew->waiting);
        if (!errand) {
            pthread_cond_wait(&crew->posted, &errands->mutex);
            continue;
        }
        STAILQ_REMOVE_HEAD(&crew->waiting, link);
        pthread_mutex_unlock(&errands->mutex);
        if (errand->run(errand))
            errand->trip.error.code = NM_OK;
        else if (errand->trip.error.code == NM_OK)
            nm_trip_out_of_memory(&errand->trip);
        bool is_awaited = errand->pace != NM_IN_TURN;
        if (!is_awaited)
            nm_release(errand);
        pthread_mutex_lock(&errands->mutex);
        crew->spare++;
        if (is_awaited)
            hand_back(errands, errand);
    }
    pthread_mutex_unlock(&errands->mutex);
    return NULL;
}

static bool has_thread(nm_crew *crew) {
    NM_TRY(!crew->is_stopping);
    if (!crew->threads)
        crew->threads = calloc((size_t)crew->most, sizeof *crew->threads);
    if (crew->spare <= 0 && crew->started < crew->most && crew->threads &&
        pthread_create(&crew->threads[crew->started], NULL, work, crew) == 0) {
        crew->started++;
        crew->spare++;
    }
    return crew->started > 0;
}

void nm_errands_post(nm_errands *errands, nm_errand *errand, nm_pace pace) {
    nm_crew *crew = &errands->crews[pace];
    errand->pace = pace;
    errands->unfinished += pace >= NM_BRIEF;
    pthread_mutex_lock(&errands->mutex);
    bool is_taken = pace != NM_AT_ONCE && has_thread(crew);
    if (is_taken) {
        STAILQ_INSERT_TAIL(&crew->waiting, errand, link);
        crew->spare--;
    } else {
        if (pace != NM_AT_ONCE)
            nm_trip_fail(&errand->trip, NM_STORE_UNAVAILABLE, "The server is stopping, or can start no thread.");
        hand_back(errands, errand);
    }
    pthread_mutex_unlock(&errands->mutex);
    if (is_taken)
        pthread_cond_signal(&crew->posted);
}

// Only those that have ended by now, so that a stream of them cannot keep the loop from HTTP.
static bool deliver_some(nm_errands *errands) {
    nm_errand_list done = STAILQ_HEAD_INITIALIZER(done);
    pthread_mutex_lock(&errands->mutex);
    STAILQ_CONCAT(&done, &errands->done);
    pthread_mutex_unlock(&errands->mutex);
    for (nm_errand *errand = STAILQ_FIRST(&done), *next; errand; errand = next) {
        next = STAILQ_NEXT(errand, link);
        if (errand->done)
            errand->done(errand);
        errands->unfinished -= errand->pace >= NM_BRIEF;
        nm_release(errand);
    }
    return !STAILQ_EMPTY(&done);
}

static void on_ended(uv_async_t *handle) {
    deliver_some(handle->data);
}

void nm_errands_deliver(nm_errands *errands) {
    while (deliver_some(errands)) {
    }
}

bool nm_errands_start(nm_errands *errands, uv_loop_t *loop, int most_lengthy) {
    const int most[NM_PACE_COUNT] = {[NM_IN_TURN] = 1, [NM_BRIEF] = MOST_BRIEF, [NM_LENGTHY] = most_lengthy};
    *errands = (nm_errands){.ended.data = errands, .mutex = PTHREAD_MUTEX_INITIALIZER};
    STAILQ_INIT(&errands->done);
    for (nm_pace pace = 0; pace < NM_PACE_COUNT; pace++) {
        errands->crews[pace] = (nm_crew){errands, .posted = PTHREAD_COND_INITIALIZER, .most = most[pace]};
        STAILQ_INIT(&errands->crews[pace].waiting);
    }
    return uv_async_init(loop, &errands->ended, on_ended) == 0;
}

void nm_errands_stop(nm_errands *errands, nm_pace pace) {
    nm_crew *crew = &errands->crews[pace];
    pthread_mutex_lock(&errands->mutex);
    crew->is_stopping = true;
    pthread_cond_broadcast(&crew->posted);
    pthread_mutex_unlock(&errands->mutex);
    for (int i = 0; i < crew->started; i++)
        pthread_join(crew->threads[i], NULL);
    free(crew->threads);
}
