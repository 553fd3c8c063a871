#include "server/monitor/log.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BUFFER_BYTES = 2 << 20,
    GATHER_MICROSECONDS = 5000, // a busy server wakes the writer for many lines at once
    CLOSING_SECONDS = 1,
};

struct nm_log {
    int descriptor;
    pthread_t writer;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    bool closing;
    int filling; // which buffer; the writer has the other
    size_t used;
    char buffers[2][BUFFER_BYTES];
};

// Only here may the writer be cancelled, since it holds nothing.
static void write_all(int descriptor, const char *bytes, size_t size) {
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    while (size > 0) {
        ssize_t written = write(descriptor, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){descriptor, POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            break;
        }
    }
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
}

static void *keep_writing(void *argument) {
    nm_log *log = argument;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    for (;;) {
        pthread_mutex_lock(&log->mutex);
        while (log->used == 0 && !log->closing)
            pthread_cond_wait(&log->changed, &log->mutex);
        const char *lines = log->buffers[log->filling];
        size_t size = log->used;
        bool is_last = log->closing;
        log->filling = !log->filling;
        log->used = 0;
        pthread_mutex_unlock(&log->mutex);
        write_all(log->descriptor, lines, size);
        if (is_last)
            return NULL;
        usleep(GATHER_MICROSECONDS);
    }
}

nm_log *nm_log_open(int descriptor) {
    nm_log *log = calloc(1, sizeof *log);
    NM_TRY(log);
    log->descriptor = descriptor;
    if (pthread_mutex_init(&log->mutex, NULL) == 0 && pthread_cond_init(&log->changed, NULL) == 0 &&
        pthread_create(&log->writer, NULL, keep_writing, log) == 0)
        return log;
    free(log);
    return NULL;
}

void nm_log_close(nm_log *log) {
    if (!log)
        return;
    pthread_mutex_lock(&log->mutex);
    log->closing = true;
    pthread_mutex_unlock(&log->mutex);
    pthread_cond_signal(&log->changed);
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += CLOSING_SECONDS;
    if (pthread_timedjoin_np(log->writer, NULL, &deadline) != 0) {
        pthread_cancel(log->writer);
        pthread_join(log->writer, NULL);
    }
    free(log);
}

bool nm_log_write(nm_log *log, const char *line, size_t length) {
    pthread_mutex_lock(&log->mutex);
    bool fits = length <= BUFFER_BYTES - log->used;
    if (fits) {
        memcpy(log->buffers[log->filling] + log->used, line, length);
        log->used += length;
    }
    pthread_mutex_unlock(&log->mutex);
    pthread_cond_signal(&log->changed);
    return fits;
}
