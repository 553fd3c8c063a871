// An ear that is blocked waits, untried, until its blocker goes or its neighbours change. Without that, outlines with
// many straight or repeated vertices take quadratic time.
#include "core/geometry/ear_clipping.h"

#include "core/base/stoppable.h"
#include "core/geometry/point_tree.h"

#include <string.h>

enum { STRAIGHT, CONVEX, CONCAVE };
enum { NONE = -1, WORD_BITS = 64, STACK_VERTICES = WORD_BITS };

typedef struct vertex {
    int32_t previous, next;
    int bend;
    int32_t first_waiter; // the tips that this vertex blocks, linked through the next two
    int32_t next_waiter;
    int32_t *link_here; // NULL unless it waits
} vertex;

typedef struct outline {
    const nm_float2 *points;
    int count;
    vertex *vertices;
    nm_point_tree blockers; // only a vertex that is not convex can keep an ear from being cut
    uint64_t *untried[2];   // by bend: a bit for each tip that is worth trying
    int untried_count[2];
} outline;

static int word_count(int bits) {
    return (bits - 1) / WORD_BITS + 1;
}

static int bend_at(const outline *o, int i) {
    nm_float2 a = o->points[o->vertices[i].previous], b = o->points[i], c = o->points[o->vertices[i].next];
    float area = (b.x - c.x) * (a.y - c.y) - (a.x - c.x) * (b.y - c.y);
    return area > 0 ? CONVEX : area == 0 ? STRAIGHT : CONCAVE;
}

static void stop_waiting(outline *o, vertex *v) {
    if (!v->link_here)
        return;
    *v->link_here = v->next_waiter;
    if (v->next_waiter != NONE)
        o->vertices[v->next_waiter].link_here = v->link_here;
    v->link_here = NULL;
}

static void set_untried(outline *o, int i, bool untried) {
    vertex *v = &o->vertices[i];
    stop_waiting(o, v);
    if (v->bend == CONCAVE || (o->untried[v->bend][i / WORD_BITS] >> i % WORD_BITS & 1) == untried)
        return;
    o->untried[v->bend][i / WORD_BITS] ^= (uint64_t)1 << i % WORD_BITS;
    o->untried_count[v->bend] += untried ? 1 : -1;
}

static void wait_for(outline *o, int tip, int blocker) {
    set_untried(o, tip, false);
    vertex *v = &o->vertices[tip];
    v->link_here = &o->vertices[blocker].first_waiter;
    v->next_waiter = *v->link_here;
    if (v->next_waiter != NONE)
        o->vertices[v->next_waiter].link_here = &v->next_waiter;
    *v->link_here = tip;
}

static void stop_blocking(outline *o, int i) {
    nm_point_tree_remove(&o->blockers, i);
    while (o->vertices[i].first_waiter != NONE)
        set_untried(o, o->vertices[i].first_waiter, true);
}

static void start_outline(void *data) {
    outline *o = data;
    for (int bend = STRAIGHT; bend <= CONVEX; bend++)
        memset(o->untried[bend], 0, word_count(o->count) * sizeof(uint64_t));
    for (int i = 0; i < o->count; i++) {
        vertex *v = &o->vertices[i];
        *v = (vertex){(i > 0 ? i : o->count) - 1, i + 1 < o->count ? i + 1 : 0, .first_waiter = NONE};
        v->bend = bend_at(o, i);
        set_untried(o, i, true);
        if (v->bend != CONVEX)
            o->blockers.nodes[o->blockers.count++] = (nm_point_node){o->points[i], i};
    }
    nm_point_tree_build(&o->blockers);
}

// The first set bit from `start` on, round the ring. There is one.
static int nearest_bit(const uint64_t *words, int count, int start, bool backwards) {
    int word = start / WORD_BITS, bit = start % WORD_BITS;
    uint64_t bits = words[word] & (backwards ? UINT64_MAX >> (WORD_BITS - 1 - bit) : UINT64_MAX << bit);
    while (!bits) {
        word = backwards ? (word > 0 ? word : count) - 1 : (word + 1 < count ? word + 1 : 0);
        bits = words[word];
    }
    return word * WORD_BITS + (backwards ? WORD_BITS - 1 - __builtin_clzll(bits) : __builtin_ctzll(bits));
}

static nm_int3 ear_at(const outline *o, int tip) {
    return (nm_int3){o->vertices[tip].previous, tip, o->vertices[tip].next};
}

// The nearest tip with this bend whose ear holds no other vertex, or NONE.
static int find_clear_tip(nm_ctx *ctx, outline *o, int bend, int tip, bool backwards) {
    while (o->untried_count[bend] > 0 && nm_poll(ctx)) {
        tip = nearest_bit(o->untried[bend], word_count(o->count), tip, backwards);
        nm_int3 ear = ear_at(o, tip);
        nm_float2 corners[] = {o->points[ear.x], o->points[ear.y], o->points[ear.z]};
        int blocker = nm_point_tree_find(&o->blockers, corners, ear);
        if (blocker == NONE)
            return tip;
        wait_for(o, tip, blocker);
    }
    return NONE;
}

// A proper ear if there is one, then one without area. An outline that crosses itself may have neither.
static int find_tip(nm_ctx *ctx, outline *o, int start, bool backwards) {
    if (nm_point_tree_is_empty(&o->blockers))
        return start;
    for (int bend = CONVEX; bend >= STRAIGHT; bend--) {
        int tip = find_clear_tip(ctx, o, bend, start, backwards);
        if (tip != NONE)
            return tip;
    }
    int i = start;
    while (o->vertices[i].bend == CONCAVE && o->vertices[i].next != start)
        i = o->vertices[i].next;
    return o->vertices[i].bend == CONCAVE ? start : i;
}

// Cutting an ear can only make its neighbours more convex.
static void update_neighbour(outline *o, int i) {
    vertex *v = &o->vertices[i];
    if (v->bend != CONVEX) {
        set_untried(o, i, false);
        v->bend = bend_at(o, i);
        if (v->bend == CONVEX)
            stop_blocking(o, i);
    }
    set_untried(o, i, true);
}

static nm_int3 cut_ear(outline *o, int tip) {
    nm_int3 ear = ear_at(o, tip);
    o->vertices[ear.x].next = ear.z;
    o->vertices[ear.z].previous = ear.x;
    set_untried(o, tip, false);
    if (o->vertices[tip].bend != CONVEX)
        stop_blocking(o, tip);
    update_neighbour(o, ear.x);
    update_neighbour(o, ear.z);
    return ear;
}

static int step(const outline *o, int i, bool backwards) {
    return backwards ? o->vertices[i].previous : o->vertices[i].next;
}

// Skipping a vertex after each cut, and turning back at concave ones, avoids fans of slivers.
static bool clip_all(nm_ctx *ctx, nm_int3 *triangles, outline *o) {
    NM_TRY(nm_run_stoppable(ctx, o->count, start_outline, o));
    int lowest = 0, start = 0;
    bool backwards = false;
    for (int left = o->count; left > 3; left--) {
        NM_TRY(left % WORD_BITS != 0 || nm_poll(ctx));
        nm_int3 ear = *triangles++ = cut_ear(o, find_tip(ctx, o, start, backwards));
        if (ear.y == lowest)
            lowest = ear.z;
        start = step(o, backwards ? ear.x : ear.z, backwards);
        if (o->vertices[start].bend != CONVEX) {
            start = step(o, start, backwards);
            backwards = !backwards;
        }
    }
    *triangles = (nm_int3){lowest, o->vertices[lowest].next, o->vertices[lowest].previous};
    return !nm_failed(ctx);
}

bool nm_clip_ears(nm_ctx *ctx, nm_int3 *triangles, const nm_float2 *points, int count) {
    if (count <= STACK_VERTICES) {
        vertex vertices[STACK_VERTICES];
        nm_point_node nodes[STACK_VERTICES];
        int32_t places[STACK_VERTICES];
        uint64_t words[2];
        return clip_all(ctx, triangles, &(outline){points, count, vertices, {nodes, 0, places}, {words, words + 1}});
    }
    NM_AUTO vertex *vertices = NM_NEW(ctx, vertex, count);
    NM_AUTO nm_point_node *nodes = NM_NEW(ctx, nm_point_node, count);
    NM_AUTO int32_t *places = NM_NEW(ctx, int32_t, count);
    NM_AUTO uint64_t *words = NM_NEW(ctx, uint64_t, 2 * (int64_t)word_count(count));
    NM_TRY(vertices && nodes && places && words);
    outline o = {points, count, vertices, {nodes, 0, places}, {words, words + word_count(count)}};
    return clip_all(ctx, triangles, &o);
}
