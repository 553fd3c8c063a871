// Ways to let a cancel reach work that is one long piece, such as a serial pass or a single huge face.
#pragma once

#include "core/base/parallel.h"

// Counts an int from zero, and returns as NM_TRY does if a poll fails. The body holds no poll, so the compiler can
// still make vector code of it. It must not `break`.
#define NM_FOR_POLLING(ctx, index, count)                                                                              \
    for (int index = 0, index##_count = (count), index##_stop;                                                         \
         index < index##_count && ({                                                                                   \
             NM_TRY(nm_poll(ctx));                                                                                     \
             index##_stop = index + NM_MIN(index##_count - index, NM_GRAIN);                                           \
         });)                                                                                                          \
        for (; index < index##_stop; index++)

// These are for code that only computes on arrays: it allocates nothing, locks nothing and uses no context. Where
// it has many steps it runs enclosed (enclosure.h), so on failure it may have been left anywhere.

NM_CHECKED bool nm_run_long_and_stoppable(nm_ctx *ctx, void (*run)(void *data), void *data);

NM_CHECKED static inline bool nm_run_stoppable(nm_ctx *ctx, int64_t steps, void (*run)(void *data), void *data) {
    if (steps > 4 * NM_GRAIN)
        return nm_run_long_and_stoppable(ctx, run, data);
    run(data);
    return true;
}

// As nm_parallel_for, over items whose sizes are told by `offsets`.
NM_CHECKED bool nm_parallel_for_stoppable(nm_ctx *ctx, int count, int grain, const int32_t *offsets,
                                          nm_range_task *task, void *data);
