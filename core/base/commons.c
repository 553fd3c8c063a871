#include "core/base/commons.h"

#include "core/base/limits.h"

#include <pthread.h>
#include <stdlib.h>
#include <uv.h>

enum {
    STEP_BYTES = 256 << 10,
    PARTS_OF_RESERVE = 8,
    PAUSE_MILLISECONDS = 5,
    PAUSES_FOR_CACHES = 300, // well over the time that it takes to tell a stalled reader from a slow one
    PAUSES_IN_ALL = 600,     // bounded, since the waiting thread may hold a lock that the stopped work needs
};

struct nm_commons {
    nm_commons_options options;
    pthread_mutex_t mutex; // also guards every change to a share
    size_t used;
    LIST_HEAD(, nm_share) works;
};

nm_commons *nm_commons_create(const nm_commons_options *options) {
    nm_commons *commons = malloc(sizeof *commons);
    if (commons)
        *commons = (nm_commons){.options = *options, .mutex = PTHREAD_MUTEX_INITIALIZER};
    return commons;
}

void nm_commons_destroy(nm_commons *commons) {
    free(commons);
}

size_t nm_commons_used(nm_commons *commons) {
    pthread_mutex_lock(&commons->mutex);
    size_t used = commons->used;
    pthread_mutex_unlock(&commons->mutex);
    return used;
}

static size_t size_of(const nm_share *share) {
    return share->covered + share->held;
}

// The many shares that caches keep alive must not each hold a spare step.
static size_t to_cover(const nm_share *share, size_t used) {
    return share->is_open ? used + STEP_BYTES : used;
}

static void resize(nm_share *share, size_t covered, size_t held) {
    share->commons->used += covered + held - size_of(share);
    share->covered = covered;
    share->held = held;
    share->too_little = covered - (share->is_open ? NM_MIN(covered, 3 * (size_t)STEP_BYTES) : covered / 16);
}

void nm_share_open(nm_share *share, nm_commons *commons, nm_ctx *work) {
    *share = (nm_share){.commons = commons, .covered = commons ? 0 : SIZE_MAX, .work = work, .is_open = true};
    if (!commons || !work)
        return;
    pthread_mutex_lock(&commons->mutex);
    LIST_INSERT_HEAD(&commons->works, share, link);
    pthread_mutex_unlock(&commons->mutex);
}

// How full the commons may be with a share of this size in it.
static size_t ceiling_for(const nm_commons *commons, size_t size) {
    size_t reserve = commons->options.bytes / PARTS_OF_RESERVE;
    bool is_small = size <= reserve / (size_t)commons->options.works_at_once;
    return commons->options.bytes - (is_small ? 0 : reserve);
}

static bool stop(nm_ctx *ctx) {
    return nm_refuse(ctx, NM_LIMIT_SERVER_MEMORY,
                     "The server has too little memory left for this work, beside its other work and what it keeps.");
}

// False if no work is larger than `size`.
static bool stop_larger_work(const nm_commons *commons, size_t size) {
    const nm_share *largest = NULL;
    for (const nm_share *share = LIST_FIRST(&commons->works); share; share = LIST_NEXT(share, link)) {
        if (size_of(share) > (largest ? size_of(largest) : size))
            largest = share;
    }
    if (largest)
        stop(largest->work);
    return largest != NULL;
}

static bool grow(nm_share *share, nm_ctx *ctx, size_t used, size_t more_held) {
    nm_commons *commons = share->commons;
    for (int pauses = 0, patience = PAUSES_FOR_CACHES;; pauses++) {
        size_t covered = used > share->covered ? to_cover(share, used) : share->covered;
        size_t size = covered + share->held + more_held;
        size_t ceiling = ceiling_for(commons, size);
        if (!share->work || size == size_of(share) || commons->used - size_of(share) + size <= ceiling) {
            resize(share, covered, share->held + more_held);
            return true;
        }
        if (size > ceiling)
            return nm_refuse(ctx, NM_LIMIT_SERVER_MEMORY, "The work needs more memory than the server gives to one.");
        if (ceiling == commons->options.bytes)
            patience = PAUSES_IN_ALL;
        if (pauses >= PAUSES_FOR_CACHES && stop_larger_work(commons, size))
            patience = pauses + PAUSES_FOR_CACHES; // its blocks may outlast its context a little
        if (pauses >= NM_MIN(patience, PAUSES_IN_ALL))
            return stop(ctx);
        NM_TRY(nm_poll(ctx));
        pthread_mutex_unlock(&commons->mutex);
        if (commons->options.ask_for_room)
            commons->options.ask_for_room(commons->options.data);
        uv_sleep(PAUSE_MILLISECONDS);
        pthread_mutex_lock(&commons->mutex);
    }
}

bool nm_share_grow(nm_share *share, nm_ctx *ctx, size_t used, size_t more_held) {
    if (!share->commons)
        return true;
    pthread_mutex_lock(&share->commons->mutex);
    bool grown = grow(share, ctx, used, more_held);
    pthread_mutex_unlock(&share->commons->mutex);
    return grown;
}

void nm_share_force(nm_share *share, size_t used) {
    pthread_mutex_lock(&share->commons->mutex);
    resize(share, NM_MAX(share->covered, to_cover(share, used)), share->held);
    pthread_mutex_unlock(&share->commons->mutex);
}

void nm_share_shrink(nm_share *share, size_t used) {
    if (!share->commons)
        return;
    pthread_mutex_lock(&share->commons->mutex);
    if (to_cover(share, used) < share->covered)
        resize(share, to_cover(share, used), share->held);
    pthread_mutex_unlock(&share->commons->mutex);
}

void nm_share_close(nm_share *share, size_t used) {
    if (!share->commons)
        return;
    pthread_mutex_lock(&share->commons->mutex);
    if (share->work)
        LIST_REMOVE(share, link);
    share->work = NULL;
    share->is_open = false;
    resize(share, used, 0);
    pthread_mutex_unlock(&share->commons->mutex);
}
