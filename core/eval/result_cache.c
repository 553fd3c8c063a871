#include "core/eval/result_cache.h"

#include "core/base/commons.h"
#include "core/base/lru.h"

#include <pthread.h>
#include <string.h>

// About what fresh pages can be written at. A value that was made faster costs more to hold than to make again.
static const double BYTES_A_SECOND = 10e9;

// Neither a run nor a graph pushes others out once it has this part of the budget.
enum { FAIR_SHARE = 2 };

typedef struct entry {
    const nm_trace *trace;
    size_t bytes; // beside its blocks
    int64_t serial;
} entry;

// One plan's traces, the latest used first. A counted object.
typedef struct row {
    int count;
    entry at[NM_MOST_TRACES];
} row;

struct nm_result_cache {
    nm_ctx *ctx; // whose budget the kept blocks are charged to
    double least_seconds;
    pthread_mutex_t mutex;
    nm_lru rows; // an entry's bytes are its plan's
    size_t entry_bytes;
    int64_t serial;
    nm_result_cache_status status;
};

static void destroy_row(void *block) {
    row *traces = block;
    for (int i = 0; i < traces->count; i++)
        nm_release(traces->at[i].trace);
}

static void destroy_cache(void *block) {
    nm_result_cache *cache = block;
    nm_lru_release(&cache->rows);
    nm_ctx_destroy(cache->ctx);
    pthread_mutex_destroy(&cache->mutex);
}

nm_result_cache *nm_result_cache_new(nm_ctx *ctx, size_t budget, double least_seconds) {
    NM_AUTO nm_result_cache *cache = nm_alloc_object(ctx, sizeof *cache, destroy_cache);
    NM_TRY(cache);
    const nm_ctx_options options = nm_keeper_beside(ctx);
    *cache =
        (nm_result_cache){nm_ctx_create(&options), least_seconds, PTHREAD_MUTEX_INITIALIZER, .status.budget = budget};
    NM_TRY(cache->ctx || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory."));
    return NM_TAKE(cache);
}

const nm_budget *nm_result_cache_budget(const nm_result_cache *cache) {
    return nm_ctx_budget(cache->ctx);
}

static size_t bytes_held(const nm_result_cache *cache) {
    return nm_budget_used(nm_ctx_budget(cache->ctx)) + cache->rows.bytes + cache->entry_bytes;
}

nm_result_cache_status nm_result_cache_report(nm_result_cache *cache) {
    pthread_mutex_lock(&cache->mutex);
    nm_result_cache_status status = cache->status;
    status.bytes = bytes_held(cache);
    pthread_mutex_unlock(&cache->mutex);
    return status;
}

static entry take_out(row *traces, int index) {
    entry taken = traces->at[index];
    memmove(&traces->at[index], &traces->at[index + 1], (size_t)(--traces->count - index) * sizeof(entry));
    return taken;
}

static void put_first(row *traces, entry added) {
    memmove(&traces->at[1], &traces->at[0], (size_t)traces->count++ * sizeof(entry));
    traces->at[0] = added;
}

static void remove_trace(nm_result_cache *cache, row *traces, int index) {
    entry removed = take_out(traces, index);
    cache->entry_bytes -= removed.bytes;
    cache->status.traces--;
    nm_release(removed.trace);
}

static void remove_row(nm_result_cache *cache, nm_lru_entry *place) {
    for (row *traces = place->value; traces->count > 0;)
        remove_trace(cache, traces, traces->count - 1);
    nm_lru_remove(&cache->rows, place);
}

void nm_result_cache_drop(nm_result_cache *cache, const char *graph_id) {
    pthread_mutex_lock(&cache->mutex);
    for (nm_lru_entry *place; (place = graph_id ? nm_lru_find(&cache->rows, graph_id) : cache->rows.oldest);)
        remove_row(cache, place);
    pthread_mutex_unlock(&cache->mutex);
}

// Each graph's latest trace is the likeliest to be used again, so the longest row loses its last before any loses its
// first. Only the rows at the two ends are looked at, which are the coldest and the one that is growing.
static void evict_one(nm_result_cache *cache) {
    nm_lru_entry *oldest = cache->rows.oldest, *newest = cache->rows.newest;
    nm_lru_entry *victim = ((row *)newest->value)->count > FAIR_SHARE * ((row *)oldest->value)->count ? newest : oldest;
    row *traces = victim->value;
    if (traces->count > 1)
        remove_trace(cache, traces, traces->count - 1);
    else
        remove_row(cache, victim);
    cache->status.evictions++;
}

void nm_result_cache_shed(nm_result_cache *cache) {
    pthread_mutex_lock(&cache->mutex);
    for (int left = cache->status.traces * 3 / 4; cache->status.traces > left;)
        evict_one(cache);
    pthread_mutex_unlock(&cache->mutex);
}

// What is left once all is evicted belongs to runs that are going on, or to checkpoints.
static bool make_room(nm_result_cache *cache, size_t bytes) {
    NM_TRY(bytes <= cache->status.budget);
    while (bytes_held(cache) + bytes > cache->status.budget) {
        NM_TRY(cache->rows.count > 0);
        evict_one(cache);
    }
    return true;
}

void nm_history_release(nm_history *history) {
    while (history->count > 0)
        nm_release(history->traces[--history->count]);
}

void nm_shelf_history(const nm_shelf *shelf, nm_history *out) {
    pthread_mutex_lock(&shelf->cache->mutex);
    const nm_lru_entry *place = nm_lru_find(&shelf->cache->rows, shelf->graph_id);
    const row *traces = place ? place->value : NULL;
    for (; traces && out->count < traces->count; out->count++)
        out->traces[out->count] = nm_retain(traces->at[out->count].trace);
    pthread_mutex_unlock(&shelf->cache->mutex);
}

bool nm_result_cache_wants(const nm_result_cache *cache, double seconds, size_t bytes) {
    return cache->least_seconds == 0 || (seconds >= cache->least_seconds && seconds * BYTES_A_SECOND >= (double)bytes);
}

size_t nm_result_cache_share(const nm_result_cache *cache) {
    return cache->status.budget / FAIR_SHARE;
}

bool nm_result_cache_take_over(nm_result_cache *cache, const nm_footprint *footprint, int first, nm_budget *run) {
    size_t bytes = nm_footprint_charge(footprint, first, run);
    pthread_mutex_lock(&cache->mutex);
    bool fits = make_room(cache, bytes);
    if (fits)
        nm_footprint_recharge(footprint, first, run, nm_ctx_budget(cache->ctx));
    pthread_mutex_unlock(&cache->mutex);
    return fits;
}

int64_t nm_shelf_use(const nm_shelf *shelf, const nm_trace *trace) {
    int64_t serial = 0;
    pthread_mutex_lock(&shelf->cache->mutex);
    nm_lru_entry *place = nm_lru_find(&shelf->cache->rows, shelf->graph_id);
    row *traces = place ? place->value : NULL;
    for (int i = 0; traces && !serial && i < traces->count; i++) {
        if (traces->at[i].trace != trace)
            continue;
        serial = traces->at[i].serial;
        put_first(traces, take_out(traces, i));
        nm_lru_touch(&shelf->cache->rows, place);
    }
    pthread_mutex_unlock(&shelf->cache->mutex);
    return serial;
}

void nm_result_cache_count(nm_result_cache *cache, bool is_hit) {
    pthread_mutex_lock(&cache->mutex);
    ++*(is_hit ? &cache->status.hits : &cache->status.misses);
    pthread_mutex_unlock(&cache->mutex);
}

// Frees a place in the graph's row. Traces of another plan go: the graph has been compiled again.
static void clear_place(const nm_shelf *shelf, const nm_plan *plan, int64_t replaced) {
    nm_lru_entry *place = nm_lru_find(&shelf->cache->rows, shelf->graph_id);
    row *traces = place ? place->value : NULL;
    if (!traces)
        return;
    for (int i = traces->count - 1; i >= 0; i--) {
        if (traces->at[i].serial == replaced || traces->at[i].trace->occasion.plan != plan)
            remove_trace(shelf->cache, traces, i);
    }
    if (traces->count == NM_MOST_TRACES)
        remove_trace(shelf->cache, traces, traces->count - 1);
    if (traces->count == 0)
        remove_row(shelf->cache, place);
}

static nm_lru_entry *add_row(const nm_shelf *shelf) {
    nm_result_cache *cache = shelf->cache;
    NM_AUTO row *traces = nm_alloc_object(cache->ctx, sizeof *traces, destroy_row);
    return traces ? nm_lru_add(cache->ctx, &cache->rows, shelf->graph_id, traces, shelf->plan_bytes) : NULL;
}

void nm_shelf_put(const nm_shelf *shelf, const nm_trace *trace, size_t bytes, int64_t replaced) {
    nm_result_cache *cache = shelf->cache;
    pthread_mutex_lock(&cache->mutex);
    clear_place(shelf, trace->occasion.plan, replaced);
    nm_lru_entry *place = nm_lru_find(&cache->rows, shelf->graph_id);
    if (bytes + shelf->plan_bytes <= cache->status.budget && (place || (place = add_row(shelf)))) {
        put_first(place->value, (entry){nm_retain(trace), bytes, ++cache->serial});
        nm_lru_touch(&cache->rows, place);
        cache->entry_bytes += bytes;
        cache->status.traces++;
        make_room(cache, 0);
    }
    pthread_mutex_unlock(&cache->mutex);
}
