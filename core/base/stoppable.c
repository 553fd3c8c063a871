#include "core/base/stoppable.h"

#include "core/base/enclosure.h"

bool nm_run_long_and_stoppable(nm_ctx *ctx, void (*run)(void *data), void *data) {
    return nm_run_enclosed(ctx, &(nm_enclosure){0}, (nm_enclosed_work){run, data});
}

typedef struct range {
    nm_ctx *ctx;
    const int32_t *offsets;
    nm_range_task *task;
    void *data;
    int begin, end;
} range;

static void run_task(void *data) {
    const range *own = data;
    own->task(own->data, own->begin, own->end);
}

static void run_range(void *data, int begin, int end) {
    range own = *(const range *)data;
    own.begin = begin, own.end = end;
    if (!nm_run_stoppable(own.ctx, own.offsets[end] - own.offsets[begin], run_task, &own))
        return; // the loop sees it
}

bool nm_parallel_for_stoppable(nm_ctx *ctx, int count, int grain, const int32_t *offsets, nm_range_task *task,
                               void *data) {
    return nm_parallel_for(ctx, count, grain, run_range, &(range){ctx, offsets, task, data});
}
