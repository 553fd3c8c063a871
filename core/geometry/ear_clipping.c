#include "core/geometry/ear_clipping.h"

#include "core/geometry/point_tree.h"

enum { CONCAVE = -1, STRAIGHT, CONVEX };
enum { STACK_VERTICES = 64, POLL_INTERVAL = 0x10000 };

typedef struct vertex {
    int32_t previous, next;
    int bend;
} vertex;

typedef struct outline {
    const nm_float2 *points;
    vertex *vertices;
    int count;
    nm_point_tree blockers; // only a vertex that is not convex can keep an ear from being cut
} outline;

static int bend_between(nm_float2 a, nm_float2 b, nm_float2 c) {
    float area = (b.x - c.x) * (a.y - c.y) - (a.x - c.x) * (b.y - c.y);
    return area > 0 ? CONVEX : area == 0 ? STRAIGHT : CONCAVE;
}

static int bend_at(const outline *o, int i) {
    return bend_between(o->points[o->vertices[i].previous], o->points[i], o->points[o->vertices[i].next]);
}

static void start_outline(outline *o) {
    for (int i = 0; i < o->count; i++) {
        vertex *v = &o->vertices[i];
        *v = (vertex){(i > 0 ? i : o->count) - 1, i + 1 < o->count ? i + 1 : 0};
        v->bend = bend_at(o, i);
        if (v->bend != CONVEX)
            o->blockers.nodes[o->blockers.count++] = (nm_point_node){o->points[i], i};
    }
    nm_point_tree_build(&o->blockers);
}

static bool is_clear(outline *o, int tip) {
    nm_int3 ear = {o->vertices[tip].previous, tip, o->vertices[tip].next};
    return !nm_point_tree_meets(&o->blockers, (nm_float2[]){o->points[ear.x], o->points[ear.y], o->points[ear.z]}, ear);
}

static int step(const outline *o, int i, bool backwards) {
    return backwards ? o->vertices[i].previous : o->vertices[i].next;
}

static bool keep_going(nm_ctx *ctx, outline *o) {
    if (++o->blockers.visits < POLL_INTERVAL)
        return true;
    o->blockers.visits = 0;
    return nm_poll(ctx);
}

// A proper ear if there is one, then one without area. An outline that crosses itself may have neither. -1 on failure.
static int find_tip(nm_ctx *ctx, outline *o, int start, bool backwards) {
    if (nm_point_tree_is_empty(&o->blockers))
        return start;
    int i = start;
    for (int bend = CONVEX; bend >= STRAIGHT; bend--) {
        do {
            if (!keep_going(ctx, o))
                return -1;
            if (o->vertices[i].bend == bend && is_clear(o, i))
                return i;
            i = step(o, i, backwards);
        } while (i != start);
    }
    while (o->vertices[i].bend == CONCAVE && o->vertices[i].next != start)
        i = o->vertices[i].next;
    return o->vertices[i].bend == CONCAVE ? start : i;
}

// Cutting an ear can only make its neighbours more convex.
static void update_bend(outline *o, int i) {
    if (o->vertices[i].bend == CONVEX)
        return;
    o->vertices[i].bend = bend_at(o, i);
    if (o->vertices[i].bend == CONVEX)
        nm_point_tree_remove(&o->blockers, i);
}

static nm_int3 cut_ear(outline *o, int tip) {
    int previous = o->vertices[tip].previous, next = o->vertices[tip].next;
    o->vertices[previous].next = next;
    o->vertices[next].previous = previous;
    if (o->vertices[tip].bend != CONVEX)
        nm_point_tree_remove(&o->blockers, tip);
    update_bend(o, previous);
    update_bend(o, next);
    return (nm_int3){previous, tip, next};
}

// Skipping a vertex after each cut, and turning back at concave ones, avoids fans of slivers.
static bool clip_all(nm_ctx *ctx, nm_int3 *triangles, outline *o) {
    start_outline(o);
    int lowest = 0, start = 0;
    bool backwards = false;
    for (int left = o->count; left > 3; left--) {
        int tip = find_tip(ctx, o, start, backwards);
        NM_TRY(tip >= 0);
        nm_int3 cut = *triangles++ = cut_ear(o, tip);
        if (tip == lowest)
            lowest = cut.z;
        start = step(o, backwards ? cut.x : cut.z, backwards);
        if (o->vertices[start].bend != CONVEX) {
            start = step(o, start, backwards);
            backwards = !backwards;
        }
    }
    *triangles = (nm_int3){lowest, o->vertices[lowest].next, o->vertices[lowest].previous};
    return true;
}

bool nm_clip_ears(nm_ctx *ctx, nm_int3 *triangles, const nm_float2 *points, int count) {
    if (count <= STACK_VERTICES) {
        vertex vertices[STACK_VERTICES];
        nm_point_node nodes[STACK_VERTICES];
        int32_t places[STACK_VERTICES];
        return clip_all(ctx, triangles, &(outline){points, vertices, count, {nodes, 0, places}});
    }
    NM_AUTO vertex *vertices = NM_NEW(ctx, vertex, count);
    NM_AUTO nm_point_node *nodes = NM_NEW(ctx, nm_point_node, count);
    NM_AUTO int32_t *places = NM_NEW(ctx, int32_t, count);
    NM_TRY(vertices && nodes && places);
    return clip_all(ctx, triangles, &(outline){points, vertices, count, {nodes, 0, places}});
}
