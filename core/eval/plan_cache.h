// Compiled graphs by id, under a byte budget; the least recently used go first. Any thread may call.
#pragma once

#include "core/eval/compiled.h"

// A counted object.
typedef struct nm_plan_cache nm_plan_cache;

typedef struct nm_plan_cache_status {
    int count;
    size_t bytes, budget;
    int64_t hits, misses, evictions;
} nm_plan_cache_status;

// The context serves the cache's own allocations, so it must outlive it.
NM_CHECKED nm_plan_cache *nm_plan_cache_new(nm_ctx *ctx, size_t budget);

// NULL if it is not there.
const nm_compiled *nm_plan_cache_get(nm_plan_cache *cache, const char *id);
// `shared_bytes` is what the plan keeps alive beyond its own size. A plan larger than the whole budget is not kept.
void nm_plan_cache_put(nm_plan_cache *cache, const char *id, const nm_compiled *compiled, size_t shared_bytes);
void nm_plan_cache_drop(nm_plan_cache *cache, const char *id);
// Lets go of the oldest few, for a server that is short of memory.
void nm_plan_cache_shed(nm_plan_cache *cache);
nm_plan_cache_status nm_plan_cache_report(nm_plan_cache *cache);
