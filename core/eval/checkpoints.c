#include "core/eval/checkpoints.h"

#include "core/base/commons.h"
#include "core/base/lru.h"
#include "core/eval/footprint.h"

#include <pthread.h>
#include <string.h>

enum {
    MOST_STATES = 32, // of one series
    // A series with more than this part of the budget thins itself out, rather than evict other people's.
    FAIR_SHARE = 4,
    FEWEST_STATES = 2, // that it then keeps: enough for the same frame again, and for the next
};

typedef struct checkpoint {
    const nm_list *state;
    int step;
    int64_t used_at; // by its series' clock
    size_t bytes;    // that it added to the store
} checkpoint;

// The states of one series, in order of their steps. A counted object.
typedef struct timeline {
    const void *lender;
    int64_t clock; // ticks with each save
    size_t bytes;
    size_t pinned; // the most that one of its states has held of the result cache's bytes
    int count;
    checkpoint at[MOST_STATES + 1];
} timeline;

struct nm_checkpoints {
    nm_ctx *ctx; // whose budget the states are charged to
    pthread_mutex_t mutex;
    nm_lru timelines; // an entry's bytes are its lender's
    size_t budget;
    int64_t hits, misses;
    _Atomic int64_t steps;
};

static void destroy_timeline(void *block) {
    timeline *line = block;
    for (int i = 0; i < line->count; i++)
        nm_release(line->at[i].state);
    nm_release(line->lender);
}

// How many of its states are for this step or an earlier one.
static int count_up_to(const timeline *line, int step) {
    int count = line->count;
    while (count > 0 && line->at[count - 1].step > step)
        count--;
    return count;
}

// Drops the state that saves the fewest steps for its age, but never the one just saved unless it is alone. As a
// simulation plays, the gaps between its states therefore grow in proportion to how far behind they lie.
static void thin(timeline *line) {
    int victim = 0;
    double least = INFINITY;
    for (int i = 0; i < line->count; i++) {
        int gap = line->at[i].step - (i > 0 ? line->at[i - 1].step : 0);
        int64_t age = line->clock - line->at[i].used_at;
        double worth = age > 0 ? gap / (double)age : INFINITY;
        if (worth < least) {
            least = worth;
            victim = i;
        }
    }
    line->bytes -= line->at[victim].bytes;
    nm_release(line->at[victim].state);
    line->count--;
    memmove(&line->at[victim], &line->at[victim + 1], (size_t)(line->count - victim) * sizeof(checkpoint));
}

static void destroy_store(void *block) {
    nm_checkpoints *store = block;
    nm_lru_release(&store->timelines);
    nm_ctx_destroy(store->ctx);
    pthread_mutex_destroy(&store->mutex);
}

nm_checkpoints *nm_checkpoints_new(nm_ctx *ctx, size_t budget) {
    NM_AUTO nm_checkpoints *store = nm_alloc_object(ctx, sizeof *store, destroy_store);
    NM_TRY(store);
    store->mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    store->budget = budget;
    const nm_ctx_options options = nm_keeper_beside(ctx);
    store->ctx = nm_ctx_create(&options);
    NM_TRY(store->ctx || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory."));
    return NM_TAKE(store);
}

const nm_budget *nm_checkpoints_budget(const nm_checkpoints *store) {
    return nm_ctx_budget(store->ctx);
}

static size_t bytes_held(const nm_checkpoints *store) {
    return nm_budget_used(nm_ctx_budget(store->ctx)) + store->timelines.bytes;
}

nm_checkpoints_status nm_checkpoints_report(nm_checkpoints *store) {
    pthread_mutex_lock(&store->mutex);
    nm_checkpoints_status status = {.series = store->timelines.count,
                                    .bytes = bytes_held(store),
                                    .budget = store->budget,
                                    .hits = store->hits,
                                    .misses = store->misses,
                                    .steps = store->steps};
    for (const nm_lru_entry *entry = store->timelines.oldest; entry; entry = entry->newer)
        status.states += ((const timeline *)entry->value)->count;
    pthread_mutex_unlock(&store->mutex);
    return status;
}

void nm_checkpoints_shed(nm_checkpoints *store) {
    pthread_mutex_lock(&store->mutex);
    nm_lru_shed(&store->timelines);
    pthread_mutex_unlock(&store->mutex);
}

const void *nm_checkpoints_lender(nm_checkpoints *store, const char *key) {
    pthread_mutex_lock(&store->mutex);
    const nm_lru_entry *entry = nm_lru_find(&store->timelines, key);
    const void *lender = entry ? nm_retain(((const timeline *)entry->value)->lender) : NULL;
    pthread_mutex_unlock(&store->mutex);
    return lender;
}

// Borrowed, and now the newest. NULL if there is none, or if a run with another lender was first to start it.
static timeline *use_timeline(const nm_checkpoint_series *series) {
    nm_lru_entry *entry = nm_lru_find(&series->store->timelines, series->key);
    NM_TRY(entry && ((const timeline *)entry->value)->lender == series->lender);
    nm_lru_touch(&series->store->timelines, entry);
    return entry->value;
}

const nm_list *nm_checkpoints_find(const nm_checkpoint_series *series, int *step) {
    nm_checkpoints *store = series->store;
    const nm_list *state = NULL;
    pthread_mutex_lock(&store->mutex);
    timeline *line = use_timeline(series);
    int count = line ? count_up_to(line, *step) : 0;
    if (count > 0) {
        checkpoint *found = &line->at[count - 1];
        found->used_at = line->clock;
        *step = found->step;
        state = nm_retain(found->state);
    }
    ++*(state ? &store->hits : &store->misses);
    pthread_mutex_unlock(&store->mutex);
    return state;
}

// A saved state is shared, so the next step copies what it changes. Saving only two states for each doubling of the
// distance from the end makes that cost logarithmic, and going back by n frames then takes at most n / 2 + 1 steps.
bool nm_checkpoints_want(const nm_checkpoint_series *series, int step, int last_step) {
    if (step <= last_step)
        atomic_fetch_add_explicit(&series->store->steps, 1, memory_order_relaxed);
    int spacing = 1;
    while (spacing <= (last_step - step) / 4)
        spacing *= 2;
    return step > 0 && step % spacing == 0;
}

static timeline *start_timeline(const nm_checkpoint_series *series) {
    nm_checkpoints *store = series->store;
    NM_TRY(!nm_lru_find(&store->timelines, series->key));
    NM_AUTO timeline *line = nm_alloc_object(store->ctx, sizeof *line, destroy_timeline);
    NM_TRY(line && nm_lru_add(store->ctx, &store->timelines, series->key, line, series->lender_bytes));
    line->lender = nm_retain(series->lender);
    return line;
}

static void insert(const nm_checkpoint_series *series, timeline *line, checkpoint saved,
                   const nm_footprint *footprint) {
    int position = count_up_to(line, saved.step);
    saved.used_at = ++line->clock;
    if (position > 0 && line->at[position - 1].step == saved.step) {
        line->at[position - 1].used_at = saved.used_at;
        return;
    }
    nm_retain(saved.state);
    saved.bytes = nm_footprint_recharge(footprint, 0, series->budget, nm_ctx_budget(series->store->ctx));
    memmove(&line->at[position + 1], &line->at[position], (size_t)(line->count - position) * sizeof(checkpoint));
    line->at[position] = saved;
    line->count++;
    line->bytes += saved.bytes;
}

// The state just saved stays, since it fits by itself: any excess is then in blocks that requests are still using.
static void make_room(nm_checkpoints *store, timeline *newest) {
    while (newest->count > MOST_STATES || (newest->count > FEWEST_STATES && newest->bytes > store->budget / FAIR_SHARE))
        thin(newest);
    while (bytes_held(store) > store->budget) {
        timeline *oldest = store->timelines.oldest->value;
        if (oldest->count > 1)
            thin(oldest);
        else if (oldest != newest)
            nm_lru_remove(&store->timelines, store->timelines.oldest);
        else
            return;
    }
}

// The newest series always stays.
static void unpin_results(nm_checkpoints *store, size_t most) {
    size_t pinned = 0;
    for (nm_lru_entry *entry = store->timelines.newest, *older = NULL; entry; entry = older) {
        older = entry->older;
        size_t own = ((const timeline *)entry->value)->pinned;
        if (own > 0 && pinned + own > most && entry != store->timelines.newest)
            nm_lru_remove(&store->timelines, entry);
        else
            pinned += own;
    }
}

void nm_checkpoints_save(const nm_checkpoint_series *series, int step, const nm_list *state) {
    nm_checkpoints *store = series->store;
    // A context of its own, so that the walk is charged to neither budget and its failure fails nothing.
    nm_ctx *scratch = nm_ctx_create(&(nm_ctx_options){0});
    NM_AUTO_FOOTPRINT footprint = {0};
    bool measured = scratch && nm_footprint_add(scratch, &footprint, &NM_LIST_VALUE(NM_NONE, state), 1);
    nm_ctx_destroy(scratch);
    if (!measured || footprint.sum.bytes + series->lender_bytes + sizeof(timeline) > store->budget)
        return;
    size_t pinned = nm_footprint_charge(&footprint, 0, series->results);
    pthread_mutex_lock(&store->mutex);
    timeline *line = use_timeline(series);
    line = line ? line : start_timeline(series);
    if (line) {
        insert(series, line, (checkpoint){.state = state, .step = step}, &footprint);
        make_room(store, line);
    }
    if (line && pinned > line->pinned) {
        line->pinned = pinned;
        unpin_results(store, series->most_pinned);
    }
    pthread_mutex_unlock(&store->mutex);
}
