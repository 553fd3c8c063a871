#include "core/kernels/plane.h"

static void destroy_plane(void *block) {
    const nm_plane *plane = block;
    nm_release(plane->points);
    nm_release(plane->leaving);
    nm_release(plane->halves);
}

nm_plane *nm_plane_new(nm_ctx *ctx, int points) {
    NM_AUTO nm_plane *plane = nm_alloc_object(ctx, sizeof *plane, destroy_plane);
    NM_TRY(plane);
    plane->ctx = ctx;
    NM_TRY(NM_RESERVE(ctx, plane->points, points) && NM_RESERVE(ctx, plane->leaving, points));
    return NM_TAKE(plane);
}

bool nm_plane_reserve(nm_plane *plane, int64_t edges) {
    int64_t halves = plane->half_count + 2 * edges;
    if (halves <= plane->half_capacity)
        return true;
    NM_TRY(nm_check_count(plane->ctx, halves, "sides of edges") && NM_RESERVE(plane->ctx, plane->halves, halves));
    plane->half_capacity = (int)NM_MIN(nm_block_bytes(plane->halves) / sizeof(nm_half_edge), (size_t)INT32_MAX);
    return true;
}

static void chain(nm_plane *plane, int first, int second) {
    plane->halves[first].next = second;
    plane->halves[second].previous = first;
}

static void set_face(nm_plane *plane, int first, int face) {
    NM_EACH_OF_FACE (half, plane, first)
        plane->halves[half].face = face;
}

int nm_plane_add_edge(nm_plane *plane, int from, int to) {
    int half = plane->half_count;
    plane->half_count += 2;
    plane->halves[half] = (nm_half_edge){half + 1, half + 1, from, NM_PLANE_OUTSIDE};
    plane->halves[half + 1] = (nm_half_edge){half, half, to, NM_PLANE_OUTSIDE};
    plane->leaving[from] = half;
    plane->leaving[to] = half + 1;
    return half;
}

int nm_plane_bridge(nm_plane *plane, int from, int to) {
    nm_half_edge *halves = plane->halves;
    int half = nm_plane_add_edge(plane, halves[from].origin, halves[to].origin);
    halves[half].face = halves[half + 1].face = halves[from].face;
    chain(plane, halves[from].previous, half);
    chain(plane, halves[to].previous, half + 1);
    chain(plane, half, to);
    chain(plane, half + 1, from);
    return half;
}

int nm_plane_divide(nm_plane *plane, int from, int to) {
    int half = nm_plane_bridge(plane, from, to);
    set_face(plane, half, half / 2);
    return half;
}

bool nm_plane_split_edge(nm_plane *plane, int half, nm_double2 point) {
    int64_t points = (int64_t)plane->point_count + 1;
    NM_TRY(nm_plane_reserve(plane, 1) && NM_RESERVE(plane->ctx, plane->points, points) &&
           NM_RESERVE(plane->ctx, plane->leaving, points));
    nm_half_edge *halves = plane->halves;
    int twin = half ^ 1, middle = nm_plane_add_point(plane, point);
    int rest = nm_plane_add_edge(plane, middle, halves[twin].origin);
    halves[rest] = halves[half];
    halves[rest + 1] = halves[twin];
    halves[rest].origin = halves[twin].origin = middle;
    bool dangles = halves[half].next == twin;
    chain(plane, rest, dangles ? rest + 1 : halves[half].next);
    chain(plane, dangles ? rest : halves[twin].previous, rest + 1);
    chain(plane, half, rest);
    chain(plane, rest + 1, twin);
    return true;
}

// Closes the gap that an edge leaves at the origin of this half.
static void detach(nm_plane *plane, int half) {
    nm_half_edge *halves = plane->halves;
    int following = halves[half ^ 1].next;
    chain(plane, halves[half].previous, following);
    plane->leaving[halves[half].origin] = following == half ? NM_PLANE_NONE : following;
    halves[half].origin = NM_PLANE_NONE;
}

void nm_plane_delete_edge(nm_plane *plane, int half) {
    nm_half_edge *halves = plane->halves;
    if (halves[half ^ 1].face == NM_PLANE_OUTSIDE)
        half ^= 1;
    if (halves[half].face != halves[half ^ 1].face)
        set_face(plane, half ^ 1, halves[half].face);
    detach(plane, half);
    detach(plane, half ^ 1);
}

// The new number of each edge from `first` on, or NM_PLANE_NONE. A deleted one stays while a face goes by its number.
static int32_t *number_kept_edges(const nm_plane *plane, int first) {
    int count = plane->half_count / 2 - first;
    NM_AUTO int32_t *numbers = NM_NEW_ZEROED(plane->ctx, int32_t, count);
    NM_TRY(numbers);
    for (int half = 2 * first; half < plane->half_count; half++) {
        NM_TRY(nm_poll_at(plane->ctx, half));
        const nm_half_edge *own = &plane->halves[half];
        if (own->origin >= 0)
            numbers[half / 2 - first] = numbers[(own->face == NM_PLANE_OUTSIDE ? half / 2 : own->face) - first] = true;
    }
    for (int i = 0, next = first; i < count; i++)
        numbers[i] = numbers[i] ? next++ : NM_PLANE_NONE;
    return NM_TAKE(numbers);
}

static int renumbered(const int32_t *numbers, int first, int half) {
    return 2 * numbers[(half - first) >> 1] + (half & 1);
}

bool nm_plane_compact(nm_plane *plane, int first, int *held, int held_count) {
    NM_AUTO const int32_t *numbers = number_kept_edges(plane, first / 2);
    NM_TRY(numbers);
    int kept = first;
    for (int half = first, end = plane->half_count; half < end; half++) {
        NM_TRY(nm_poll_at(plane->ctx, half));
        if (numbers[(half - first) / 2] == NM_PLANE_NONE)
            continue;
        nm_half_edge own = plane->halves[half];
        if (own.origin >= 0) {
            own.next = renumbered(numbers, first, own.next);
            own.previous = renumbered(numbers, first, own.previous);
            own.face = own.face == NM_PLANE_OUTSIDE ? own.face : numbers[own.face - first / 2];
            if (plane->leaving[own.origin] == half)
                plane->leaving[own.origin] = kept;
        }
        plane->halves[kept++] = own;
    }
    plane->half_count = plane->compacted_halves = kept;
    for (int i = 0; i < held_count; i++)
        held[i] = renumbered(numbers, first, held[i]);
    return true;
}
