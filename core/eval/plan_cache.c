#include "core/eval/plan_cache.h"

#include "core/base/lru.h"

#include <pthread.h>

struct nm_plan_cache {
    nm_ctx *ctx;
    pthread_mutex_t mutex;
    nm_lru plans;
    nm_plan_cache_status status;
};

static void destroy_cache(void *block) {
    nm_plan_cache *cache = block;
    nm_lru_release(&cache->plans);
    pthread_mutex_destroy(&cache->mutex);
}

nm_plan_cache *nm_plan_cache_new(nm_ctx *ctx, size_t budget) {
    nm_plan_cache *cache = nm_alloc_object(ctx, sizeof *cache, destroy_cache);
    NM_TRY(cache);
    *cache = (nm_plan_cache){.ctx = ctx, .mutex = PTHREAD_MUTEX_INITIALIZER, .status.budget = budget};
    return cache;
}

const nm_compiled *nm_plan_cache_get(nm_plan_cache *cache, const char *id) {
    const nm_compiled *compiled = NULL;
    pthread_mutex_lock(&cache->mutex);
    nm_lru_entry *entry = nm_lru_find(&cache->plans, id);
    if (entry) {
        nm_lru_touch(&cache->plans, entry);
        compiled = nm_retain(entry->value);
        cache->status.hits++;
    } else {
        cache->status.misses++;
    }
    pthread_mutex_unlock(&cache->mutex);
    return compiled;
}

void nm_plan_cache_put(nm_plan_cache *cache, const char *id, const nm_compiled *compiled, size_t shared_bytes) {
    size_t bytes = compiled->bytes + shared_bytes;
    nm_lru *plans = &cache->plans;
    pthread_mutex_lock(&cache->mutex);
    if (bytes <= cache->status.budget && !nm_lru_find(plans, id) &&
        nm_lru_add(cache->ctx, plans, id, compiled, bytes)) {
        for (; plans->bytes > cache->status.budget; cache->status.evictions++)
            nm_lru_remove(plans, plans->oldest);
    }
    pthread_mutex_unlock(&cache->mutex);
}

void nm_plan_cache_drop(nm_plan_cache *cache, const char *id) {
    pthread_mutex_lock(&cache->mutex);
    nm_lru_entry *entry = nm_lru_find(&cache->plans, id);
    if (entry)
        nm_lru_remove(&cache->plans, entry);
    pthread_mutex_unlock(&cache->mutex);
}

void nm_plan_cache_shed(nm_plan_cache *cache) {
    pthread_mutex_lock(&cache->mutex);
    cache->status.evictions += nm_lru_shed(&cache->plans);
    pthread_mutex_unlock(&cache->mutex);
}

nm_plan_cache_status nm_plan_cache_report(nm_plan_cache *cache) {
    pthread_mutex_lock(&cache->mutex);
    nm_plan_cache_status status = cache->status;
    status.count = cache->plans.count;
    status.bytes = cache->plans.bytes;
    pthread_mutex_unlock(&cache->mutex);
    return status;
}
