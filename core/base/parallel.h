// Parallel loops. All evaluations share one pool: each works on its own loops, and idle pool threads join in.
#pragma once

#include "core/base/context.h"

// `threads` counts the caller, so a pool of one starts no thread. NULL on failure.
nm_pool *nm_pool_create(int threads);
void nm_pool_destroy(nm_pool *pool);
int nm_pool_threads(const nm_pool *pool);

// Works on [begin, end). It may allocate, start loops of its own, and fail the context.
typedef void nm_range_task(void *data, int begin, int end);

// Cuts [0, count) at multiples of `grain`, whatever the number of threads, so `begin / grain` can index partial results
// that are then combined in order. Polls between ranges: pick a grain that takes 10 us to 1 ms. A single range runs
// inline. False if the context has failed.
NM_CHECKED bool nm_parallel_for(nm_ctx *ctx, int count, int grain, nm_range_task *task, void *data);

// A good grain for loops that do a few operations on each element.
enum { NM_GRAIN = 16384 };

static inline int nm_range_count(int count, int grain) {
    return (int)(((int64_t)count + grain - 1) / grain);
}
