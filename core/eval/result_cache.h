// The traces of earlier runs, by their graph, under a byte budget. Any thread may use it.
//
// A kept value's blocks move from the run's memory budget to the cache's. So an array that many traces share is counted
// once, and what a run keeps does not bring it nearer to its own limit.
#pragma once

#include "core/eval/footprint.h"
#include "core/eval/trace.h"

// A counted object.
typedef struct nm_result_cache nm_result_cache;

typedef struct nm_result_cache_status {
    int traces;
    size_t bytes, budget;
    int64_t hits, misses; // runs that left work out, and runs that did not
    int64_t evictions;
} nm_result_cache_status;

// Work that takes less than `least_seconds` is not kept. With zero, all is that a later run could use.
NM_CHECKED nm_result_cache *nm_result_cache_new(nm_ctx *ctx, size_t budget, double least_seconds);
nm_result_cache_status nm_result_cache_report(nm_result_cache *cache);
// What its values are charged to.
const nm_budget *nm_result_cache_budget(const nm_result_cache *cache);
// Lets go of the oldest few, for a server that is short of memory.
void nm_result_cache_shed(nm_result_cache *cache);
// Forgets one graph's traces, or with NULL all.
void nm_result_cache_drop(nm_result_cache *cache, const char *graph_id);

enum { NM_MOST_TRACES = 32 }; // of one graph

// Owns its traces.
typedef struct nm_history {
    int count;
    const nm_trace *traces[NM_MOST_TRACES]; // the one that was used last comes first
} nm_history;

void nm_history_release(nm_history *history);
#define NM_AUTO_HISTORY __attribute__((cleanup(nm_history_release))) nm_history

// One graph's place in a cache.
typedef struct nm_shelf {
    nm_result_cache *cache;
    const char *graph_id;
    size_t plan_bytes;
    const nm_budget *states; // the checkpoints', which a kept value must not fill; or NULL
} nm_shelf;

// `out` is empty.
void nm_shelf_history(const nm_shelf *shelf, nm_history *out);

// --- For a run

// Whether what took so long to make is dearer to make again than to hold.
bool nm_result_cache_wants(const nm_result_cache *cache, double seconds, size_t bytes);
// The most that one run may add.
size_t nm_result_cache_share(const nm_result_cache *cache);
// Makes room for the footprint's blocks from number `first` on, and takes them off the run's budget. False if it
// cannot.
bool nm_result_cache_take_over(nm_result_cache *cache, const nm_footprint *footprint, int first, nm_budget *run);

// Traces are told apart by a serial number where holding one would keep its memory from being freed.
int64_t nm_shelf_use(const nm_shelf *shelf, const nm_trace *trace);
void nm_result_cache_count(nm_result_cache *cache, bool is_hit);
// Retains the trace if there is room for `bytes`, which are all that it holds beside the blocks taken over. It takes
// the place of the one numbered `replaced`, if that is there.
void nm_shelf_put(const nm_shelf *shelf, const nm_trace *trace, size_t bytes, int64_t replaced);
