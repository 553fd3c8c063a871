#include "core/geometry/scatter.h"

#include "core/base/parallel.h"

enum { MIN_ELEMENTS_PER_THREAD = 2 * NM_GRAIN };

typedef struct scattering {
    nm_ctx *ctx;
    const int32_t *keys;
    int count;
    int key_count;
    int owner_count;
    nm_key_range *spans; // of each block's keys; NULL for a lone owner
    nm_scatter_task *task;
    void *data;
} scattering;

static int block_end(const scattering *s, int block) {
    return (int)NM_MIN(((int64_t)block + 1) * NM_SCATTER_BLOCK, s->count);
}

// Read as unsigned, a negative key is never the lowest.
NM_INLINE nm_key_range span_of(const int32_t *keys, int count) {
    uint32_t low = INT32_MAX;
    int32_t high = -1;
    for (int i = 0; i < count; i++) {
        low = NM_MIN(low, (uint32_t)keys[i]);
        high = NM_MAX(high, keys[i]);
    }
    return (nm_key_range){(int32_t)low, high + 1};
}

static void measure_blocks(void *data, int begin, int end) {
    const scattering *s = data;
    for (int block = begin; block < end; block++) {
        const int32_t *keys = s->keys + (size_t)block * NM_SCATTER_BLOCK;
        int count = block_end(s, block) - block * NM_SCATTER_BLOCK;
        // A constant count lets the compiler use vectors.
        s->spans[block] = count == NM_SCATTER_BLOCK ? span_of(keys, NM_SCATTER_BLOCK) : span_of(keys, count);
    }
}

static void run_owners(void *data, int begin, int end) {
    const scattering *s = data;
    nm_key_range owned = {(int32_t)((int64_t)s->key_count * begin / s->owner_count),
                          (int32_t)((int64_t)s->key_count * end / s->owner_count)};
    for (int block = 0; block < nm_range_count(s->count, NM_SCATTER_BLOCK) && nm_poll(s->ctx); block++) {
        if (!s->spans || (s->spans[block].begin < owned.end && owned.begin < s->spans[block].end))
            s->task(s->data, block * NM_SCATTER_BLOCK, block_end(s, block), owned);
    }
}

bool nm_scatter(nm_ctx *ctx, const int32_t *keys, int count, int key_count, nm_scatter_task *task, void *data) {
    int threads = nm_ctx_pool(ctx) ? nm_pool_threads(nm_ctx_pool(ctx)) : 1;
    int owners = NM_CLAMP(count / MIN_ELEMENTS_PER_THREAD, 1, threads);
    int blocks = nm_range_count(count, NM_SCATTER_BLOCK);
    NM_AUTO nm_key_range *spans = owners > 1 ? NM_NEW(ctx, nm_key_range, blocks) : NULL;
    scattering s = {ctx, keys, count, key_count, owners, spans, task, data};
    if (owners > 1)
        NM_TRY(spans && nm_parallel_for(ctx, blocks, 64, measure_blocks, &s));
    return nm_parallel_for(ctx, owners, 1, run_owners, &s);
}
