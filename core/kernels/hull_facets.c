// Quickhull (Barber, Dobkin and Huhdanpaa, 1996) in integers, which makes every test exact.
#include "core/kernels/hull_facets.h"

#include "core/base/context.h"
#include "core/geometry/mesh_topology.h"

enum { NONE = -1 };

typedef struct triangle {
    int64_t normal[3], offset;
    int64_t top_height;
    int32_t top;           // the furthest of the points above it, which heads their list; NONE if there is none
    int32_t corners[3];    // anticlockwise from outside
    int32_t neighbours[3]; // across the side from each corner to the next
    bool is_gone;
} triangle;

typedef struct stack {
    int32_t *items;
    int count, room;
} stack;

typedef struct hulling {
    nm_ctx *ctx;
    const nm_int3 *points;
    triangle *triangles;
    int count, room;
    int32_t *next_above; // for each point
    int32_t *starting;   // for each point on the horizon, the new triangle whose base starts there
    stack waiting, seen, fresh, spare;
    int64_t work;
} hulling;

static void release_hulling(hulling *job) {
    const void *owned[] = {job->triangles,  job->next_above,  job->starting,   job->waiting.items,
                           job->seen.items, job->fresh.items, job->spare.items};
    for (int i = 0; i < NM_COUNT_OF(owned); i++)
        nm_release(owned[i]);
}

NM_INLINE bool push(hulling *job, stack *onto, int item) {
    if (onto->count == onto->room) {
        onto->room = 2 * onto->room + 64;
        NM_TRY(nm_check_count(job->ctx, 2 * (int64_t)onto->room, "faces") &&
               NM_RESERVE(job->ctx, onto->items, onto->room));
    }
    onto->items[onto->count++] = item;
    return nm_poll_at(job->ctx, ++job->work);
}

NM_INLINE int64_t height_over(const triangle *t, nm_int3 point) {
    return t->normal[0] * point.x + t->normal[1] * point.y + t->normal[2] * point.z - t->offset;
}

NM_INLINE void span(triangle *out, const nm_int3 *points, int a, int b, int c) {
    nm_int3 p = points[a], u = {points[b].x - p.x, points[b].y - p.y, points[b].z - p.z},
            v = {points[c].x - p.x, points[c].y - p.y, points[c].z - p.z};
    *out = (triangle){
        {u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x}, .top = NONE, .corners = {a, b, c}};
    out->offset = height_over(out, p);
}

// It goes on top of `fresh`.
static bool add_triangle(hulling *job, int a, int b, int c) {
    if (job->spare.count == 0 && job->count == job->room) {
        job->room = 2 * job->room + 64;
        NM_TRY(nm_check_count(job->ctx, 3 * (int64_t)job->room, "corners") &&
               NM_RESERVE(job->ctx, job->triangles, job->room));
    }
    int index = job->spare.count ? job->spare.items[--job->spare.count] : job->count++;
    span(&job->triangles[index], job->points, a, b, c);
    return push(job, &job->fresh, index);
}

// Lists a point with the first fresh triangle that it lies above. Below them all, it is inside.
NM_INLINE bool place_point(hulling *job, int point) {
    for (int i = 0; i < job->fresh.count; i++) {
        triangle *t = &job->triangles[job->fresh.items[i]];
        int64_t height = height_over(t, job->points[point]);
        if (height <= 0)
            continue;
        int32_t *place = height > t->top_height ? &t->top : &job->next_above[t->top];
        job->next_above[point] = *place;
        *place = point;
        t->top_height = NM_MAX(t->top_height, height);
        break;
    }
    return job->fresh.count < 256 ? nm_poll_at(job->ctx, ++job->work) : nm_poll(job->ctx);
}

static bool queue_fresh(hulling *job) {
    for (int i = 0; i < job->fresh.count; i++)
        NM_TRY(job->triangles[job->fresh.items[i]].top == NONE || push(job, &job->waiting, job->fresh.items[i]));
    job->fresh.count = 0;
    return true;
}

// Joins a side of the horizon to the apex.
static bool raise_side(hulling *job, int from, int to, int beyond, int apex) {
    NM_TRY(add_triangle(job, from, to, apex));
    int made = job->starting[from] = job->fresh.items[job->fresh.count - 1];
    triangle *outer = &job->triangles[beyond];
    outer->neighbours[outer->corners[0] == to ? 0 : outer->corners[1] == to ? 1 : 2] = made;
    job->triangles[made].neighbours[0] = beyond;
    return true;
}

// Replaces the triangles that the top point of this one sees with a cone from their rim to it.
static bool add_top_point(hulling *job, int first) {
    int apex = job->triangles[first].top;
    job->triangles[first].is_gone = true;
    job->seen.count = 0;
    NM_TRY(push(job, &job->seen, first));
    for (int i = 0; i < job->seen.count; i++) {
        for (int side = 0; side < 3; side++) {
            const triangle *own = &job->triangles[job->seen.items[i]];
            int beyond = own->neighbours[side];
            triangle *other = &job->triangles[beyond];
            if (other->is_gone)
                continue;
            other->is_gone = height_over(other, job->points[apex]) > 0;
            NM_TRY(other->is_gone ? push(job, &job->seen, beyond)
                                  : raise_side(job, own->corners[side], own->corners[(side + 1) % 3], beyond, apex));
        }
    }
    for (int i = 0; i < job->fresh.count; i++) {
        triangle *own = &job->triangles[job->fresh.items[i]];
        own->neighbours[1] = job->starting[own->corners[1]];
        job->triangles[own->neighbours[1]].neighbours[2] = job->fresh.items[i];
    }
    for (int i = 0; i < job->seen.count; i++) {
        for (int point = job->triangles[job->seen.items[i]].top, next; point != NONE; point = next) {
            next = job->next_above[point];
            NM_TRY(place_point(job, point));
        }
        NM_TRY(push(job, &job->spare, job->seen.items[i]));
    }
    return queue_fresh(job);
}

static bool start_from(hulling *job, const int32_t simplex[4], int count) {
    triangle base;
    span(&base, job->points, simplex[0], simplex[1], simplex[2]);
    bool flips = height_over(&base, job->points[simplex[3]]) > 0;
    int a = simplex[flips], b = simplex[!flips], c = simplex[2], d = simplex[3];
    NM_TRY(add_triangle(job, a, b, c) && add_triangle(job, b, a, d) && add_triangle(job, c, b, d) &&
           add_triangle(job, a, c, d));
    static const int32_t neighbours[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
    for (int i = 0; i < 12; i++)
        job->triangles[i / 3].neighbours[i % 3] = neighbours[i / 3][i % 3];
    for (int point = 0; point < count; point++)
        NM_TRY(place_point(job, point));
    return queue_fresh(job);
}

// Uses up the triangles in the plane of this one, and adds their corners to `fresh`, each once.
static bool gather_facet(hulling *job, int first) {
    job->triangles[first].is_gone = true;
    job->seen.count = 0;
    NM_TRY(push(job, &job->seen, first));
    for (int i = 0; i < job->seen.count; i++) {
        const triangle *own = &job->triangles[job->seen.items[i]];
        for (int side = 0; side < 3; side++) {
            NM_TRY(job->starting[own->corners[side]] == first || push(job, &job->fresh, own->corners[side]));
            job->starting[own->corners[side]] = first;
            triangle *other = &job->triangles[own->neighbours[side]];
            int far = other->corners[0] + other->corners[1] + other->corners[2] - own->corners[side] -
                      own->corners[(side + 1) % 3];
            if (!other->is_gone && height_over(own, job->points[far]) == 0) {
                other->is_gone = true;
                NM_TRY(push(job, &job->seen, own->neighbours[side]));
            }
        }
    }
    return true;
}

static const nm_groups *list_facets(hulling *job, int point_count) {
    NM_AUTO int32_t *offsets = NM_NEW_ZEROED(job->ctx, int32_t, job->count + 1);
    NM_TRY(offsets && nm_fill(job->ctx, job->starting, NM_INT, &(int32_t){NONE}, point_count));
    int count = 0;
    for (int i = 0; i < job->count; i++) {
        if (job->triangles[i].is_gone)
            continue;
        NM_TRY(gather_facet(job, i));
        offsets[++count] = job->fresh.count;
    }
    nm_groups *facets = nm_groups_new(job->ctx, count);
    NM_TRY(facets);
    facets->offsets = NM_TAKE(offsets);
    facets->indices = NM_TAKE(job->fresh.items);
    return facets;
}

const nm_groups *nm_hull_facets(nm_ctx *ctx, const nm_int3 *points, int count, const int32_t simplex[4]) {
    __attribute__((cleanup(release_hulling)))
    hulling job = {ctx, points, .next_above = NM_NEW(ctx, int32_t, count), .starting = NM_NEW(ctx, int32_t, count)};
    NM_TRY(job.next_above && job.starting && start_from(&job, simplex, count));
    // In the order in which they arose, so that the hull grows evenly.
    for (int i = 0; i < job.waiting.count; i++) {
        const triangle *t = &job.triangles[job.waiting.items[i]];
        NM_TRY(t->is_gone || t->top == NONE || add_top_point(&job, job.waiting.items[i]));
    }
    return list_facets(&job, count);
}
