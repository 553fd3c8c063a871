#include "core/eval/profile.h"

#include "core/base/map.h"

#include <stdlib.h>
#include <string.h>
#include <uv.h>

enum { EXACT_LAPS = 4096, TICK_NANOSECONDS = 500000, CACHE_LINE = 64 };

#define NOT_PUBLISHED UINT64_MAX

typedef struct sheet {
    const nm_body *body;
    nm_tally *tallies;
} sheet;

// A stopwatch with its tallies. They add up over all its uses, so stopping one merges nothing.
typedef struct lane {
    nm_stopwatch watch;
    struct lane *next, *next_idle;
    int exact_laps;
    nm_map sheet_of_body;
    sheet *sheets;
    int sheet_count;
} lane;

struct nm_profile {
    _Atomic uint64_t published;
    char apart[CACHE_LINE]; // every step reads that, so nothing near it may be written often

    nm_ctx *own;
    uv_mutex_t mutex; // for the rest
    lane *lanes, *idle;
    bool is_ticking, has_ended;
    uv_cond_t ended;
    uv_thread_t ticker;
};

static void tick(void *argument) {
    nm_profile *profile = argument;
    uv_mutex_lock(&profile->mutex);
    while (!profile->has_ended) {
        uv_cond_timedwait(&profile->ended, &profile->mutex, TICK_NANOSECONDS);
        atomic_store_explicit(&profile->published, uv_hrtime(), memory_order_relaxed);
    }
    uv_mutex_unlock(&profile->mutex);
}

// Without a thread, every lap stays exact.
static void start_ticking(nm_profile *profile) {
    uv_mutex_lock(&profile->mutex);
    if (!profile->is_ticking && uv_thread_create(&profile->ticker, tick, profile) == 0) {
        profile->is_ticking = true;
        atomic_store_explicit(&profile->published, uv_hrtime(), memory_order_relaxed);
    }
    uv_mutex_unlock(&profile->mutex);
}

static void stop_ticking(nm_profile *profile) {
    if (!profile->is_ticking)
        return;
    uv_mutex_lock(&profile->mutex);
    profile->has_ended = true;
    uv_cond_signal(&profile->ended);
    uv_mutex_unlock(&profile->mutex);
    uv_thread_join(&profile->ticker);
}

static void destroy_lane(void *block) {
    lane *self = block;
    for (int i = 0; i < self->sheet_count; i++)
        nm_release(self->sheets[i].tallies);
    nm_release(self->sheets);
    nm_map_release(&self->sheet_of_body);
    nm_release(self->next);
}

static void destroy_profile(void *block) {
    nm_profile *profile = block;
    stop_ticking(profile);
    nm_release(profile->lanes);
    uv_cond_destroy(&profile->ended);
    uv_mutex_destroy(&profile->mutex);
    nm_ctx_destroy(profile->own);
}

nm_profile *nm_profile_new(void) {
    nm_ctx *own = nm_ctx_create(&(nm_ctx_options){0});
    nm_profile *profile = own ? nm_alloc_object(own, sizeof *profile, destroy_profile) : NULL;
    if (!profile) {
        nm_ctx_destroy(own);
        return NULL;
    }
    *profile = (nm_profile){NOT_PUBLISHED, .own = own, .mutex = PTHREAD_MUTEX_INITIALIZER};
    if (uv_cond_init(&profile->ended) == 0)
        return profile;
    nm_release(profile);
    return NULL;
}

static bool fail_for_memory(nm_ctx *ctx) {
    return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine has no memory left for the profile.");
}

nm_stopwatch *nm_stopwatch_start(nm_ctx *ctx, nm_profile *profile) {
    uv_mutex_lock(&profile->mutex);
    lane *self = profile->idle;
    if (self) {
        profile->idle = self->next_idle;
    } else if ((self = nm_alloc_object(profile->own, sizeof *self, destroy_lane))) {
        *self = (lane){{profile, &profile->published}, profile->lanes};
        profile->lanes = self;
    }
    uv_mutex_unlock(&profile->mutex);
    NM_TRY(self || fail_for_memory(ctx));
    nm_stopwatch_skip(&self->watch);
    return &self->watch;
}

void nm_stopwatch_stop(nm_stopwatch *watch) {
    lane *self = (lane *)watch;
    if (!self)
        return;
    uv_mutex_lock(&watch->profile->mutex);
    self->next_idle = watch->profile->idle;
    watch->profile->idle = self;
    uv_mutex_unlock(&watch->profile->mutex);
}

void nm_stopwatch_skip(nm_stopwatch *watch) {
    if (!watch)
        return;
    uint64_t published = atomic_load_explicit(watch->published, memory_order_relaxed);
    watch->last = published == NOT_PUBLISHED ? uv_hrtime() : NM_MAX(published, watch->last);
}

void nm_stopwatch_lap(nm_stopwatch *watch, nm_tally *tally, bool exactly) {
    lane *self = (lane *)watch;
    uint64_t published = atomic_load_explicit(watch->published, memory_order_relaxed);
    uint64_t now = exactly || published == NOT_PUBLISHED ? uv_hrtime() : published;
    if (now > watch->last) {
        tally->nanoseconds += now - watch->last;
        watch->last = now;
    }
    if (!exactly && published == NOT_PUBLISHED && self->exact_laps < EXACT_LAPS && ++self->exact_laps == EXACT_LAPS)
        start_ticking(watch->profile);
}

nm_tally *nm_stopwatch_tallies(nm_ctx *ctx, nm_stopwatch *watch, const nm_body *body) {
    lane *self = (lane *)watch;
    int known = nm_map_get(&self->sheet_of_body, (uintptr_t)body);
    if (known >= 0)
        return self->sheets[known].tallies;
    nm_ctx *own = watch->profile->own;
    NM_AUTO nm_tally *tallies = NM_NEW_ZEROED(own, nm_tally, body->step_count);
    NM_TRY((tallies && NM_RESERVE(own, self->sheets, self->sheet_count + 1) &&
            nm_map_put(own, &self->sheet_of_body, (uintptr_t)body, self->sheet_count)) ||
           fail_for_memory(ctx));
    self->sheets[self->sheet_count] = (sheet){body, NM_TAKE(tallies)};
    return self->sheets[self->sheet_count++].tallies;
}

// A node may become several steps. Those of the highest rank tell how often it was called.
static int rank_of(const nm_step *step) {
    if (step->kind == NM_STEP_BUILTIN || step->kind == NM_STEP_CAPTURE)
        return 0;
    return step->run ? 1 : 2;
}

// One step's tally in one lane.
typedef struct entry {
    const nm_step *step;
    const nm_tally *tally;
} entry;

static bool gather(nm_ctx *ctx, entry **entries, int *count, const sheet *from) {
    NM_TRY(NM_RESERVE(ctx, *entries, (int64_t)*count + from->body->step_count));
    for (int i = 0; i < from->body->step_count; i++) {
        const nm_step *step = &from->body->steps[i];
        if ((from->tallies[i].calls > 0 || from->tallies[i].is_cached) && step->place.group && step->place.node)
            (*entries)[(*count)++] = (entry){step, &from->tallies[i]};
    }
    return true;
}

static int compare_places(const nm_place *a, const nm_place *b) {
    int order = a->group == b->group ? 0 : strcmp(a->group, b->group);
    return order ? order : strcmp(a->node, b->node);
}

static int by_place_then_rank(const void *first, const void *second) {
    const nm_step *a = ((const entry *)first)->step;
    const nm_step *b = ((const entry *)second)->step;
    int order = compare_places(&a->place, &b->place);
    return order ? order : rank_of(b) - rank_of(a);
}

static int slowest_first(const void *first, const void *second) {
    const nm_profile_line *a = first;
    const nm_profile_line *b = second;
    if (a->tally.nanoseconds != b->tally.nanoseconds)
        return a->tally.nanoseconds > b->tally.nanoseconds ? -1 : 1;
    return compare_places(&a->place, &b->place);
}

nm_profile_line *nm_profile_lines(nm_ctx *ctx, nm_profile *profile, int *count) {
    NM_AUTO entry *entries = NM_NEW(ctx, entry, 0);
    int entry_count = 0;
    for (const lane *from = profile->lanes; from; from = from->next) {
        for (int i = 0; i < from->sheet_count; i++)
            NM_TRY(gather(ctx, &entries, &entry_count, &from->sheets[i]));
    }
    nm_profile_line *lines = entries ? NM_NEW_ZEROED(ctx, nm_profile_line, entry_count) : NULL;
    NM_TRY(lines);
    qsort(entries, (size_t)entry_count, sizeof *entries, by_place_then_rank);
    *count = 0;
    for (int i = 0; i < entry_count; ++*count) {
        const nm_step *first = entries[i].step;
        nm_tally *sum = &lines[*count].tally;
        lines[*count].place = first->place;
        for (; i < entry_count && compare_places(&entries[i].step->place, &first->place) == 0; i++) {
            sum->calls += rank_of(entries[i].step) == rank_of(first) ? entries[i].tally->calls : 0;
            sum->is_cached |= rank_of(entries[i].step) == rank_of(first) && entries[i].tally->is_cached;
            sum->nanoseconds += entries[i].tally->nanoseconds;
            sum->bytes = NM_MAX(sum->bytes, entries[i].tally->bytes);
        }
    }
    qsort(lines, (size_t)*count, sizeof *lines, slowest_first);
    return lines;
}
