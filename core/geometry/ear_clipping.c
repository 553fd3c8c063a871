// Only a vertex that is not convex can keep an ear from being cut. Those are found through a tree of boxes over runs of
// the outline, which needs no sorting because neighbours on an outline lie near each other.
#include "core/geometry/ear_clipping.h"

enum { CONCAVE = -1, STRAIGHT, CONVEX };
enum { RUN_LENGTH = 8, STACK_VERTICES = 64 };

typedef struct vertex {
    int32_t previous, next;
    int8_t bend;
    bool blocks;
} vertex;

typedef struct box {
    nm_float2 low, high;
    int blockers;
} box;

typedef struct outline {
    const nm_float2 *points;
    vertex *vertices;
    int count;
    box *boxes; // a heap from index 1, whose leaves each hold a run
    int first_leaf;
    int64_t steps;
} outline;

static int bend_between(nm_float2 a, nm_float2 b, nm_float2 c) {
    float area = (b.x - c.x) * (a.y - c.y) - (a.x - c.x) * (b.y - c.y);
    return area > 0 ? CONVEX : area == 0 ? STRAIGHT : CONCAVE;
}

static int bend_at(const outline *o, int i) {
    return bend_between(o->points[o->vertices[i].previous], o->points[i], o->points[o->vertices[i].next]);
}

static box box_of_point(nm_float2 point) {
    return (box){point, point, 1};
}

static box join_boxes(box a, box b) {
    if (a.blockers == 0 || b.blockers == 0)
        return a.blockers ? a : b;
    return (box){{NM_MIN(a.low.x, b.low.x), NM_MIN(a.low.y, b.low.y)},
                 {NM_MAX(a.high.x, b.high.x), NM_MAX(a.high.y, b.high.y)},
                 a.blockers + b.blockers};
}

static void start_outline(outline *o) {
    for (int node = o->first_leaf; node < 2 * o->first_leaf; node++)
        o->boxes[node] = (box){0};
    for (int i = 0; i < o->count; i++) {
        vertex *v = &o->vertices[i];
        *v = (vertex){(i > 0 ? i : o->count) - 1, i + 1 < o->count ? i + 1 : 0};
        v->bend = (int8_t)bend_at(o, i);
        v->blocks = v->bend != CONVEX;
        box *leaf = &o->boxes[o->first_leaf + i / RUN_LENGTH];
        if (v->blocks)
            *leaf = join_boxes(*leaf, box_of_point(o->points[i]));
    }
    for (int node = o->first_leaf - 1; node > 0; node--)
        o->boxes[node] = join_boxes(o->boxes[2 * node], o->boxes[2 * node + 1]);
}

static void stop_blocking(outline *o, int i) {
    if (!o->vertices[i].blocks)
        return;
    o->vertices[i].blocks = false;
    for (int node = o->first_leaf + i / RUN_LENGTH; node > 0; node /= 2)
        o->boxes[node].blockers--;
}

// One side of an ear, as the line a x + b y + c = 0. The ear lies where that is not negative.
typedef struct line {
    float a, b, c;
} line;

typedef struct ear {
    nm_int3 at;
    line sides[3];
} ear;

static line line_through(nm_float2 from, nm_float2 to) {
    float dx = to.x - from.x, dy = to.y - from.y;
    return (line){dy, -dx, dx * from.y - dy * from.x};
}

// Rounding is monotonic, so a box's farthest corner speaks exactly for every point in it.
static bool may_touch(const ear *e, nm_float2 low, nm_float2 high) {
    for (const line *side = e->sides; side < e->sides + 3; side++) {
        if (!(side->a * (side->a > 0 ? high.x : low.x) + side->b * (side->b > 0 ? high.y : low.y) + side->c >= 0))
            return false;
    }
    return true;
}

static bool box_blocks_ear(outline *o, const ear *e, int node) {
    o->steps++;
    if (o->boxes[node].blockers == 0 || !may_touch(e, o->boxes[node].low, o->boxes[node].high))
        return false;
    if (node < o->first_leaf)
        return box_blocks_ear(o, e, 2 * node) || box_blocks_ear(o, e, 2 * node + 1);
    int begin = (node - o->first_leaf) * RUN_LENGTH;
    for (int i = begin; i < o->count && i - begin < RUN_LENGTH; i++) {
        bool is_own = i == e->at.x || i == e->at.y || i == e->at.z;
        if (o->vertices[i].blocks && !is_own && may_touch(e, o->points[i], o->points[i]))
            return true;
    }
    return false;
}

static bool is_clear(outline *o, int tip) {
    nm_int3 at = {o->vertices[tip].previous, tip, o->vertices[tip].next};
    nm_float2 a = o->points[at.x], b = o->points[at.y], c = o->points[at.z];
    return !box_blocks_ear(o, &(ear){at, {line_through(a, b), line_through(b, c), line_through(c, a)}}, 1);
}

static int step(const outline *o, int i, bool backwards) {
    return backwards ? o->vertices[i].previous : o->vertices[i].next;
}

static bool keep_going(nm_ctx *ctx, outline *o) {
    if (++o->steps < 0x10000)
        return true;
    o->steps = 0;
    return nm_poll(ctx);
}

// A proper ear if there is one, then one without area. An outline that crosses itself may have neither. -1 on failure.
static int find_tip(nm_ctx *ctx, outline *o, int start, bool backwards) {
    if (o->boxes[1].blockers == 0)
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
    o->vertices[i].bend = (int8_t)bend_at(o, i);
    if (o->vertices[i].bend == CONVEX)
        stop_blocking(o, i);
}

static nm_int3 cut_ear(outline *o, int tip) {
    int previous = o->vertices[tip].previous, next = o->vertices[tip].next;
    o->vertices[previous].next = next;
    o->vertices[next].previous = previous;
    stop_blocking(o, tip);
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
    int leaves = 1;
    while ((int64_t)leaves * RUN_LENGTH < count)
        leaves *= 2;
    if (count <= STACK_VERTICES) {
        vertex vertices[STACK_VERTICES];
        box boxes[2 * STACK_VERTICES / RUN_LENGTH];
        return clip_all(ctx, triangles, &(outline){points, vertices, count, boxes, leaves});
    }
    NM_AUTO vertex *vertices = NM_NEW(ctx, vertex, count);
    NM_AUTO box *boxes = NM_NEW(ctx, box, 2 * (int64_t)leaves);
    return vertices && boxes && clip_all(ctx, triangles, &(outline){points, vertices, count, boxes, leaves});
}
