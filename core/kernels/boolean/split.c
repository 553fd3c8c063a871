// Triangulates each triangle anew so that its cuts are edges: points go in one by one with Lawson's flips, then cuts by
// Sloan's ("A Fast Algorithm for Generating Constrained Delaunay Triangulations", 1993). What is valid is decided
// exactly; only which of two valid diagonals is better goes by rounded points. The triangulation of Fill Curve cannot
// serve, since it holds points as doubles.
#include "core/geometry/mesh_topology.h"
#include "core/kernels/boolean/parts.h"
#include "core/kernels/predicates.h"
#include "core/kernels/sort.h"

enum { NONE = -1, FEW_POINTS = 32 };

// Halves 2e and 2e + 1 are the sides of one edge, each with its triangle on the left.
typedef struct half_edge {
    int32_t origin;
    int32_t next; // NONE outside
    int32_t cut;  // one that runs along it, or NONE
    int32_t lies_on;
} half_edge;

typedef struct int_list {
    int32_t *at;
    int count;
} int_list;

// A counted object, used for one triangle after another.
typedef struct splitter {
    nm_boolean *job;
    const nm_cut *cuts;
    const nm_operand_triangle *triangle;
    half_edge *halves;
    int half_count;
    int32_t *leaving; // by point: an inner half that starts there, or NONE if the triangle lacks the point
    int known_points;
    int_list unchecked, in_the_way, waiting;
    uint32_t random;
} splitter;

static void destroy(void *block) {
    splitter *s = block;
    nm_release(s->halves);
    nm_release(s->leaving);
    nm_release(s->unchecked.at);
    nm_release(s->in_the_way.at);
    nm_release(s->waiting.at);
}

static bool push(splitter *s, int_list *list, int value) {
    NM_TRY(NM_RESERVE(s->job->ctx, list->at, (int64_t)list->count + 1));
    list->at[list->count++] = value;
    return true;
}

static int start(const splitter *s, int half) {
    return s->halves[half].origin;
}

static int end(const splitter *s, int half) {
    return start(s, half ^ 1);
}

static int next(const splitter *s, int half) {
    return s->halves[half].next;
}

static int previous(const splitter *s, int half) {
    return next(s, next(s, half));
}

static int apex(const splitter *s, int half) {
    return start(s, previous(s, half));
}

static int turn(const splitter *s, int a, int b, int c) {
    return s->triangle->facing[s->triangle->axis] * nm_turn_of(s->job->points, s->triangle->axis, a, b, c);
}

// For one more point, with its three edges.
static bool make_room(splitter *s) {
    nm_ctx *ctx = s->job->ctx;
    NM_TRY(nm_check_count(ctx, (int64_t)s->half_count + 6, "edges") && NM_RESERVE(ctx, s->halves, s->half_count + 6));
    NM_TRY(NM_RESERVE(ctx, s->leaving, s->job->points->count));
    while (s->known_points < s->job->points->count)
        s->leaving[s->known_points++] = NONE;
    return true;
}

static int add_edge(splitter *s, int from, int to, int cut, int lies_on) {
    s->halves[s->half_count++] = (half_edge){from, NONE, cut, lies_on};
    s->halves[s->half_count++] = (half_edge){to, NONE, cut, lies_on};
    return s->half_count - 2;
}

static void link_triangle(splitter *s, int a, int b, int c) {
    int halves[3] = {a, b, c};
    for (int i = 0; i < 3; i++) {
        s->halves[halves[i]].next = halves[nm_after(i)];
        s->leaving[start(s, halves[i])] = halves[i];
    }
}

static bool can_flip(const splitter *s, int half) {
    int left = apex(s, half), right = apex(s, half ^ 1);
    return turn(s, start(s, half), right, left) > 0 && turn(s, end(s, half), left, right) > 0;
}

static bool flip(splitter *s, int half) {
    int rim[4] = {next(s, half), previous(s, half), next(s, half ^ 1), previous(s, half ^ 1)};
    s->halves[half].origin = start(s, rim[3]);
    s->halves[half ^ 1].origin = start(s, rim[1]);
    link_triangle(s, half, rim[1], rim[2]);
    link_triangle(s, half ^ 1, rim[3], rim[0]);
    for (int i = 0; i < 4; i++)
        NM_TRY(push(s, &s->unchecked, rim[i]));
    return true;
}

static nm_double2 flattened(const splitter *s, int point) {
    const int64_t *cell = s->job->points->at[point].cell;
    int axis = (unsigned char)s->triangle->axis;
    return (nm_double2){(double)cell[nm_after(axis)], (double)cell[nm_before(axis)] * s->triangle->facing[axis]};
}

static bool restore_delaunay(splitter *s) {
    for (int64_t step = 1; s->unchecked.count > 0; step++) {
        NM_TRY(nm_poll_at(s->job->ctx, step));
        int half = s->unchecked.at[--s->unchecked.count];
        if (s->halves[half].cut != NONE || next(s, half) == NONE || next(s, half ^ 1) == NONE)
            continue;
        if (nm_in_circle(flattened(s, start(s, half)), flattened(s, end(s, half)), flattened(s, apex(s, half)),
                         flattened(s, apex(s, half ^ 1))) > 0 &&
            can_flip(s, half))
            NM_TRY(flip(s, half));
    }
    return true;
}

static bool split_face(splitter *s, int half, int point) {
    int rim[3] = {half, next(s, half), previous(s, half)}, spokes[3];
    for (int i = 0; i < 3; i++)
        spokes[i] = add_edge(s, start(s, rim[i]), point, NONE, NM_ON_NOTHING);
    for (int i = 0; i < 3; i++) {
        link_triangle(s, rim[i], spokes[nm_after(i)], spokes[i] ^ 1);
        NM_TRY(push(s, &s->unchecked, rim[i]));
    }
    return restore_delaunay(s);
}

// `first` and `second` are the parts of a side that `after` followed.
static bool split_beside(splitter *s, int first, int second, int after) {
    if (after == NONE)
        return true;
    int before = next(s, after), spoke = add_edge(s, start(s, second), start(s, before), NONE, NM_ON_NOTHING);
    link_triangle(s, first, spoke, before);
    link_triangle(s, second, after, spoke ^ 1);
    return push(s, &s->unchecked, before) && push(s, &s->unchecked, after);
}

static bool split_edge(splitter *s, int half, int point) {
    int rest = add_edge(s, point, end(s, half), s->halves[half].cut, s->halves[half].lies_on);
    s->halves[half ^ 1].origin = point;
    return split_beside(s, half, rest, next(s, half)) && split_beside(s, rest ^ 1, half ^ 1, next(s, half ^ 1)) &&
           restore_delaunay(s);
}

static uint32_t next_random(splitter *s) {
    s->random = s->random * 1664525 + 1013904223;
    return s->random >> 8;
}

// Walks there from a point that is in. Trying the sides in a random order keeps the walk from going in circles.
static bool insert_point(splitter *s, int point, int near) {
    NM_TRY(make_room(s));
    if (s->leaving[point] != NONE)
        return true;
    int half = s->leaving[near];
    for (int64_t step = 1;; step++) {
        NM_TRY(nm_poll_at(s->job->ctx, step));
        for (uint32_t skip = next_random(s) % 3; skip > 0; skip--)
            half = next(s, half);
        int under = NONE, side = 1;
        for (int i = 0; i < 3 && side >= 0; i++) {
            half = next(s, half);
            side = turn(s, start(s, half), end(s, half), point);
            under = side == 0 ? half : under;
        }
        if (side >= 0)
            return under == NONE ? split_face(s, half, point) : split_edge(s, under, point);
        half ^= 1;
    }
}

// Rounds of growing size, each along a Z curve, keep both walks and flips short (Amenta, Choi and Rote, 2003).
static int32_t *insertion_order(splitter *s) {
    NM_AUTO uint64_t *keys = NM_NEW(s->job->ctx, uint64_t, s->waiting.count);
    NM_TRY(keys);
    for (int i = 0; i < s->waiting.count; i++) {
        nm_double2 place = flattened(s, s->waiting.at[i]);
        uint64_t x = (uint64_t)(place.x + 0x1p51) >> 24, y = (uint64_t)(place.y + 0x1p51) >> 24;
        keys[i] = (uint64_t)(31 - __builtin_clz(next_random(s) | 1)) / 2;
        for (int bit = 27; bit >= 0; bit--)
            keys[i] = keys[i] << 2 | (x >> bit & 1) << 1 | (y >> bit & 1);
    }
    return nm_sorted_order(s->job->ctx, keys, s->waiting.count);
}

static bool insert_waiting_points(splitter *s) {
    NM_AUTO int32_t *order = NULL;
    if (s->waiting.count > FEW_POINTS) {
        order = insertion_order(s);
        NM_TRY(order);
    }
    for (int i = 0, near = s->triangle->plane.verts[0]; i < s->waiting.count; i++) {
        int point = s->waiting.at[order ? order[i] : i];
        NM_TRY(nm_poll_at(s->job->ctx, 16 * (int64_t)i + 16) && insert_point(s, point, near));
        near = point;
    }
    return true;
}

// The half from `from` that leads towards the goal if there is one, or else the far side of the triangle that does.
static int way_out(const splitter *s, int from, int goal) {
    for (int half = s->leaving[from];;) {
        int right = turn(s, from, end(s, half), goal), left = turn(s, from, apex(s, half), goal);
        if (right == 0 && left < 0)
            return half;
        if (right > 0 && left <= 0)
            return left == 0 ? previous(s, half) ^ 1 : next(s, half);
        half = right < 0 ? next(s, half ^ 1) : previous(s, half) ^ 1;
    }
}

static bool flip_out_of_the_way(splitter *s, int from, int to) {
    int_list *edges = &s->in_the_way;
    while (edges->count > 0) {
        NM_TRY(nm_poll(s->job->ctx));
        int left = 0;
        for (int i = 0; i < edges->count; i++) {
            int half = edges->at[i];
            NM_TRY(!can_flip(s, half) || (flip(s, half) && push(s, &s->unchecked, half)));
            if (turn(s, from, to, start(s, half)) * turn(s, from, to, end(s, half)) < 0)
                edges->at[left++] = half;
        }
        edges->count = left;
    }
    return true;
}

// Makes an edge of the cut from `from` to the next point on it, or adds the point where it crosses another cut.
static bool clear_way(splitter *s, const nm_cut *cut, int from, int half) {
    s->in_the_way.count = 0;
    while (s->halves[half].cut == NONE) {
        NM_TRY(push(s, &s->in_the_way, half));
        int beyond = apex(s, half ^ 1), side = turn(s, from, cut->to, beyond);
        if (side == 0)
            return flip_out_of_the_way(s, from, beyond);
        half = side > 0 ? next(s, half ^ 1) : previous(s, half ^ 1);
    }
    int crossing = nm_add_meeting(s->job->points, s->triangle->plane, cut->plane, s->cuts[s->halves[half].cut].plane);
    return crossing >= 0 && make_room(s) && split_edge(s, half, crossing);
}

static bool insert_cut(splitter *s, int index) {
    const nm_cut *cut = &s->cuts[index];
    for (int from = cut->from; from != cut->to;) {
        NM_TRY(nm_poll(s->job->ctx));
        int half = way_out(s, from, cut->to);
        if (start(s, half) != from) {
            NM_TRY(clear_way(s, cut, from, half));
            continue;
        }
        for (int side = half & ~1; side <= (half | 1); side++) {
            s->halves[side].cut = index;
            s->halves[side].lies_on = NM_MIN(s->halves[side].lies_on, cut->crosses ? NM_ON_CUT : NM_ON_NOTHING);
        }
        from = end(s, half);
        NM_TRY(restore_delaunay(s));
    }
    return true;
}

static bool split(splitter *s, int triangle, const int32_t *cuts, int count) {
    s->triangle = &s->job->triangles[triangle];
    s->half_count = s->waiting.count = 0;
    NM_TRY(make_room(s));
    const int32_t *verts = s->triangle->plane.verts;
    for (int i = 0; i < 3; i++)
        add_edge(s, verts[i], verts[nm_after(i)], NONE, s->triangle->edges[i]);
    link_triangle(s, 0, 2, 4);
    for (int i = 0; i < count; i++)
        NM_TRY(push(s, &s->waiting, s->cuts[cuts[i]].from) && push(s, &s->waiting, s->cuts[cuts[i]].to));
    NM_TRY(insert_waiting_points(s));
    for (int i = 0; i < count; i++)
        NM_TRY(insert_cut(s, cuts[i]));
    for (int half = 0; half < s->half_count; half++) {
        s->leaving[start(s, half)] = NONE;
        if (next(s, half) < half || previous(s, half) < half)
            continue;
        const half_edge *a = &s->halves[half], *b = &s->halves[a->next], *c = &s->halves[b->next];
        nm_fragment fragment = {{a->origin, b->origin, c->origin},
                                {a->lies_on, b->lies_on, c->lies_on},
                                triangle,
                                {a->cut != NONE, b->cut != NONE, c->cut != NONE}};
        NM_TRY(nm_add_fragment(s->job, fragment));
    }
    return true;
}

bool nm_split_triangles(nm_boolean *job, const nm_cut *cuts, int count) {
    NM_AUTO splitter *s = nm_alloc_object(job->ctx, sizeof *s, destroy);
    NM_AUTO int32_t *owners = NM_NEW(job->ctx, int32_t, count);
    NM_TRY(s && owners);
    s->job = job;
    s->cuts = cuts;
    for (int i = 0; i < count; i++)
        owners[i] = cuts[i].triangle;
    NM_AUTO const nm_groups *groups = nm_groups_by_key(job->ctx, owners, count, job->triangle_count);
    NM_TRY(groups);
    for (int i = 0; i < job->triangle_count; i++) {
        NM_TRY(nm_poll_at(job->ctx, i));
        int first = groups->offsets[i];
        NM_TRY(!nm_has_area(&job->triangles[i]) ||
               split(s, i, groups->indices + first, groups->offsets[i + 1] - first));
    }
    return true;
}
