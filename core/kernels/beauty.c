// In a regular polygon all flips gain nearly the same. So the order of the sums and of the heap's ties, as found by
// comparing with Blender, decides the result.
#include "core/kernels/beauty.h"

#include "core/base/context.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/normal_math.h"

#include <float.h>

#define NO_AREA 1e-12f
#define LEAST_GAIN 1e-6f

enum { NONE = -1, STACK_POINTS = 64 };

static float twice_area(nm_float2 a, nm_float2 b, nm_float2 c) {
    return (a.x - b.x) * (b.y - c.y) + (a.y - b.y) * (c.x - b.x);
}

static float distance(nm_float2 a, nm_float2 b) {
    return sqrtf((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

// Negative if the quad is better cut from a to c than from b to d.
static float flip_cost(float *area, nm_float2 a, nm_float2 b, nm_float2 c, nm_float2 d) {
    float bcd = twice_area(b, c, d), bda = twice_area(b, d, a), abc = twice_area(a, b, c), acd = twice_area(a, c, d);
    *area = (fabsf(bcd) + fabsf(bda) + fabsf(abc) + fabsf(acd)) / 8;
    if ((abc >= 0) != (acd >= 0) || !(fabsf(abc) > NO_AREA && fabsf(acd) > NO_AREA))
        return FLT_MAX;
    if ((bcd >= 0) != (bda >= 0) || fabsf(bcd) <= NO_AREA || fabsf(bda) <= NO_AREA)
        return -FLT_MAX;
    float ab = distance(a, b), bc = distance(b, c), cd = distance(c, d), da = distance(d, a);
    float ac = distance(a, c), bd = distance(b, d);
    return (fabsf(bcd) / (bc + cd + bd) + fabsf(bda) / (da + ab + bd)) -
           (fabsf(abc) / (ab + bc + ac) + fabsf(acd) / (cd + da + ac));
}

// Whether the quad turns opposite ways at two corners that face each other.
static bool folds_at(const nm_float3 *p, int corner) {
    nm_float3 here = nm_triangle_vector(p[(corner + 3) % 4], p[corner], p[corner + 1]);
    return nm_dot(here, nm_triangle_vector(p[corner + 1], p[corner + 2], p[(corner + 3) % 4])) < 0;
}

bool nm_prefers_second_diagonal(const nm_float3 corners[4]) {
    if (folds_at(corners, 0))
        return false;
    if (folds_at(corners, 1))
        return true;
    nm_float3 sum = nm_add(nm_triangle_vector(corners[2], corners[3], corners[0]),
                           nm_triangle_vector(corners[2], corners[0], corners[1]));
    nm_float3 normal = nm_normalize_by_reciprocal(sum), x, y;
    if (nm_is_zero(normal))
        return false;
    nm_plane_axes(&x, &y, normal);
    nm_float2 flat[4];
    for (int i = 0; i < 4; i++)
        flat[i] = (nm_float2){nm_dot(x, corners[i]), nm_dot(y, corners[i])};
    float area;
    return flip_cost(&area, flat[1], flat[2], flat[3], flat[0]) <= 0;
}

// A side of a triangle. Of two twins, the later stands for their diagonal.
typedef struct side {
    int32_t origin, next, twin;
    int32_t place; // in the heap, or NONE
    float cost;
} side;

typedef struct flipping {
    const nm_float2 *points;
    side *sides;
    int32_t *heap;
    int waiting;
} flipping;

// NOLINTBEGIN(clang-analyzer-core.*): it cannot see that a diagonal's place is always within the heap
static float cost_at(const flipping *f, int place) {
    return f->sides[f->heap[place]].cost;
}

static void put(const flipping *f, int place, int diagonal) {
    f->heap[place] = diagonal;
    f->sides[diagonal].place = place;
}

static int swap_with_parent(const flipping *f, int place) {
    int parent = (place - 1) / 2, held = f->heap[place];
    put(f, place, f->heap[parent]);
    put(f, parent, held);
    return parent;
}

static void rise(const flipping *f, int place) {
    while (place > 0 && cost_at(f, place) <= cost_at(f, (place - 1) / 2))
        place = swap_with_parent(f, place);
}

static void sink(const flipping *f, int place) {
    for (int child = 2 * place + 1; child < f->waiting; place = child, child = 2 * place + 1) {
        child += child + 1 < f->waiting && cost_at(f, child + 1) < cost_at(f, child);
        if (cost_at(f, child) >= cost_at(f, place))
            return;
        swap_with_parent(f, child);
    }
}

static void withdraw(flipping *f, int diagonal) {
    for (int place = f->sides[diagonal].place; place > 0;)
        place = swap_with_parent(f, place);
    put(f, 0, f->heap[--f->waiting]);
    f->sides[diagonal].place = NONE;
    sink(f, 0);
}
// NOLINTEND(clang-analyzer-core.*)

static int before(const flipping *f, int i) {
    return f->sides[f->sides[i].next].next;
}

// After the first round a flip has to gain more than rounding could, or flips might go on for ever.
static void consider(flipping *f, int seen_from, bool first_round) {
    const side *sides = f->sides;
    int twin = sides[seen_from].twin, diagonal = NM_MAX(seen_from, twin);
    side *own = &f->sides[diagonal];
    float area, old = own->cost;
    own->cost = flip_cost(&area, f->points[sides[before(f, seen_from)].origin], f->points[sides[seen_from].origin],
                          f->points[sides[before(f, twin)].origin], f->points[sides[twin].origin]);
    if (!(own->cost < (first_round ? 0 : -LEAST_GAIN * NM_MAX(area, 1)))) {
        if (own->place != NONE)
            withdraw(f, diagonal);
    } else if (own->place == NONE) {
        put(f, f->waiting, diagonal);
        rise(f, f->waiting++);
    } else if (own->cost != old) {
        (own->cost < old ? rise : sink)(f, own->place);
    }
}

static void flip(flipping *f, int diagonal) {
    side *sides = f->sides;
    int twin = sides[diagonal].twin;
    int around[] = {before(f, diagonal), sides[twin].next, before(f, twin), sides[diagonal].next};
    for (int half = 0; half < 2; half++) {
        int own = half ? twin : diagonal, first = around[2 * half], second = around[2 * half + 1];
        sides[own].origin = sides[around[2 - 2 * half]].origin;
        sides[own].next = first;
        sides[first].next = second;
        sides[second].next = own;
    }
    for (int i = 0; i < 4; i++) {
        if (sides[around[i]].twin != NONE)
            consider(f, around[i], false);
    }
}

// An ear's third side waits, at the point where it starts to be part of the outline, for the ear that has its twin.
static bool link_sides(nm_ctx *ctx, const flipping *f, const nm_int3 *triangles, int count) {
    int32_t *open = f->heap, side_count = 3 * (count - 2);
    for (int point = 0; point < count; point++)
        open[point] = NONE;
    for (int i = 0; i < side_count; i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        int origin = ((const int32_t *)triangles)[i];
        bool is_cut = i % 3 == 2 && i + 1 < side_count;
        f->sides[i] = (side){origin, i % 3 == 2 ? i - 2 : i + 1, is_cut ? NONE : open[origin], NONE};
        if (is_cut)
            open[triangles[i / 3].x] = i;
        else if (open[origin] != NONE)
            f->sides[open[origin]].twin = i;
    }
    return true;
}

static bool beautify(nm_ctx *ctx, flipping *f, nm_int3 *triangles, int count) {
    NM_TRY(link_sides(ctx, f, triangles, count));
    for (int i = 0; i < 3 * (count - 2); i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        if (f->sides[i].twin != NONE && f->sides[i].twin < i)
            consider(f, i, true);
    }
    // An outline that crosses itself has flips that are forced, and those could go round in circles.
    for (int64_t flips = 1; f->waiting > 0 && flips < (int64_t)count * count; flips++) {
        NM_TRY(nm_poll_at(ctx, flips));
        int best = f->heap[0];
        withdraw(f, best);
        flip(f, best);
    }
    for (int i = 0; i < 3 * (count - 2); i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        int second = f->sides[i].next, third = before(f, i);
        if (i < second && i < third)
            *triangles++ = (nm_int3){f->sides[i].origin, f->sides[second].origin, f->sides[third].origin};
    }
    return true;
}

bool nm_beautify(nm_ctx *ctx, nm_int3 *triangles, const nm_float2 *points, int count) {
    if (count <= STACK_POINTS) {
        side sides[3 * STACK_POINTS];
        int32_t heap[STACK_POINTS] = {0};
        return beautify(ctx, &(flipping){points, sides, heap}, triangles, count);
    }
    NM_AUTO side *sides = NM_NEW(ctx, side, 3 * (int64_t)count);
    NM_AUTO int32_t *heap = NM_NEW(ctx, int32_t, count);
    return sides && heap && beautify(ctx, &(flipping){points, sides, heap}, triangles, count);
}
