// Divide and conquer, after Guibas and Stolfi, "Primitives for the Manipulation of General Subdivisions and the
// Computation of Voronoi Diagrams", 1985.
#include "core/kernels/plane_delaunay.h"

// A triangulation has under three edges for each point, and merging two makes at most one more.
enum { EDGES_TO_COMPACT = 4, FEWEST_POINTS_TO_COMPACT = 512 };

// The half-edges that leave the leftmost point anticlockwise along the convex hull, and the rightmost one clockwise.
typedef struct hull {
    int left, right;
} hull;

static int next_of(const nm_plane *plane, int half) {
    return plane->halves[half].next;
}

static int turn_clockwise(const nm_plane *plane, int half) {
    return next_of(plane, half ^ 1);
}

static int side_of(const nm_plane *plane, int half, nm_double2 point) {
    return nm_orientation(nm_plane_start(plane, half), nm_plane_end(plane, half), point);
}

static hull join_few(nm_plane *plane, const int32_t *points, int count) {
    int first = nm_plane_add_edge(plane, points[0], points[1]);
    if (count == 2)
        return (hull){first, first ^ 1};
    int second = nm_plane_add_edge(plane, points[2], points[1]);
    nm_half_edge *halves = plane->halves;
    halves[first].next = second ^ 1;
    halves[second].next = first ^ 1;
    halves[first ^ 1].previous = second;
    halves[second ^ 1].previous = first;
    int side = side_of(plane, first, plane->points[points[2]]);
    if (side < 0) {
        int third = nm_plane_divide(plane, first, second);
        return (hull){third, third ^ 1};
    }
    if (side > 0)
        nm_plane_divide(plane, second, first);
    return (hull){first, second};
}

// The lowest edge between the halves, from right to left.
static int add_base(nm_plane *plane, int left, int right) {
    for (;;) {
        if (side_of(plane, left, nm_plane_start(plane, right)) > 0)
            left = next_of(plane, left);
        else if (side_of(plane, right, nm_plane_start(plane, left)) < 0)
            right = nm_plane_turn(plane, right ^ 1);
        else
            return nm_plane_bridge(plane, turn_clockwise(plane, right), left);
    }
}

// The edge from one end of the base that the next triangle could have, or NM_PLANE_NONE. Those in its way are deleted.
NM_INLINE int find_candidate(nm_plane *plane, int base, bool on_left) {
    nm_double2 left = nm_plane_end(plane, base), right = nm_plane_start(plane, base);
    int candidate = on_left ? nm_plane_turn(plane, base ^ 1) : turn_clockwise(plane, base);
    while (nm_orientation(left, right, nm_plane_end(plane, candidate)) > 0) {
        int following = on_left ? nm_plane_turn(plane, candidate) : turn_clockwise(plane, candidate);
        if (following / 2 == base / 2 ||
            nm_in_circle(left, right, nm_plane_end(plane, candidate), nm_plane_end(plane, following)) <= 0)
            return candidate;
        nm_plane_delete_edge(plane, candidate);
        candidate = following;
    }
    return NM_PLANE_NONE;
}

static bool zip(nm_plane *plane, int base) {
    for (;;) {
        NM_TRY(nm_poll_at(plane->ctx, base / 2));
        int left = find_candidate(plane, base, true), right = find_candidate(plane, base, false);
        if (left < 0 && right < 0)
            return true;
        if (left < 0 || (right >= 0 && nm_in_circle(nm_plane_end(plane, left), nm_plane_start(plane, left),
                                                    nm_plane_start(plane, right), nm_plane_end(plane, right)) > 0))
            base = nm_plane_divide(plane, next_of(plane, right), base ^ 1);
        else
            base = nm_plane_divide(plane, next_of(plane, base ^ 1), left ^ 1);
    }
}

// Recurses as deep as the logarithm of the count.
static bool triangulate(nm_plane *plane, hull *out, const int32_t *points, int count) {
    if (count <= 3) {
        NM_TRY(nm_plane_reserve(plane, 3));
        *out = join_few(plane, points, count);
        return true;
    }
    hull left, right;
    int first = plane->half_count;
    NM_TRY(triangulate(plane, &left, points, count / 2) &&
           triangulate(plane, &right, points + count / 2, count - count / 2) && nm_plane_reserve(plane, count));
    int base = add_base(plane, left.right, right.left);
    out->left = nm_plane_target(plane, base) == points[0] ? base ^ 1 : left.left;
    out->right = plane->halves[base].origin == points[count - 1] ? base : right.right;
    NM_TRY(zip(plane, base));
    if (count < FEWEST_POINTS_TO_COMPACT || (plane->half_count - first) / 2 <= EDGES_TO_COMPACT * (int64_t)count)
        return true;
    int ends[] = {out->left, out->right};
    NM_TRY(nm_plane_compact(plane, first, ends, NM_COUNT_OF(ends)));
    *out = (hull){ends[0], ends[1]};
    return true;
}

bool nm_plane_triangulate(nm_plane *plane, const int32_t *sorted, int count) {
    hull whole;
    return count < 2 || (nm_plane_reserve(plane, (EDGES_TO_COMPACT + 1) * (int64_t)count) &&
                         triangulate(plane, &whole, sorted, count));
}
