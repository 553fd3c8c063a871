#include "server/trimmer.h"

#include "core/base/pages.h"
#include "core/base/slabs.h"

#include <malloc.h>

enum { TICKS_TO_TRIM = 5 };

static void trim(uv_work_t *request) {
    (void)request;
    nm_slabs_trim();
    nm_pages_trim();
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

static void trimmed(uv_work_t *request, int status) {
    (void)status;
    request->data = NULL;
}

static void tick(uv_timer_t *timer) {
    nm_trimmer *self = timer->data;
    self->idle_ticks = self->has_worked(self->data) ? 0 : self->idle_ticks + 1;
    // A slow download or a deletion can free memory long after the last task.
    bool is_due = self->idle_ticks == TICKS_TO_TRIM || (self->idle_ticks > TICKS_TO_TRIM && nm_pages_kept_bytes() > 0);
    if (is_due && !self->trimming.data) {
        self->trimming.data = self;
        uv_queue_work(timer->loop, &self->trimming, trim, trimmed);
    }
}

void nm_trimmer_start(nm_trimmer *trimmer, uv_loop_t *loop, double idle_seconds, bool (*has_worked)(void *data),
                      void *data) {
    *trimmer = (nm_trimmer){has_worked, data, .timer.data = trimmer};
    uint64_t milliseconds = (uint64_t)(idle_seconds * 1e3 / TICKS_TO_TRIM);
    uv_timer_init(loop, &trimmer->timer);
    uv_timer_start(&trimmer->timer, tick, milliseconds, milliseconds);
}
