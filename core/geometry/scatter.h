// Loops that write by key, such as summing corners into their vertices, run in parallel without atomics: each thread
// owns a range of keys and reads, in order, the blocks of elements that hold any. So sums have the same bits at any
// number of threads, and where near elements have near keys, as in most meshes, little is read twice.
#pragma once

#include "core/base/context.h"

enum { NM_SCATTER_BLOCK = 512 };

typedef struct nm_key_range {
    int32_t begin, end;
} nm_key_range;

static inline bool nm_owns_key(nm_key_range owned, int32_t key) {
    return (uint32_t)key - (uint32_t)owned.begin < (uint32_t)(owned.end - owned.begin);
}

// Works on those of the elements [begin, end), one block at most, whose key it owns.
typedef void nm_scatter_task(void *data, int begin, int end, nm_key_range owned);

// Keys are below `key_count`. Nobody owns a negative one.
NM_CHECKED bool nm_scatter(nm_ctx *ctx, const int32_t *keys, int count, int key_count, nm_scatter_task *task,
                           void *data);
