// Forces segments into a triangulation: walks along each, splits the outlines that it crosses, deletes the other edges
// and fills the cavity on either side (Kallmann, Bieri and Thalmann, "Fully Dynamic Constrained Delaunay
// Triangulations", 2003; Anglada, "An Improved Incremental Algorithm for Constructing Restricted Delaunay
// Triangulations", 1997).
//
// Crossings are rounded to doubles, and as in Blender the walk goes on from the rounded point. So a triangle can be
// flat or turned over by a hair, and no step here relies on geometry to keep the half-edges consistent or to end.
#include "core/kernels/plane_delaunay.h"

// How far off a line rounding can put a point, as a share of its coordinates.
#define CROSSING_ROUNDING 1e-11
#define FLOAT_ROUNDING 1e-6

// Where the segment meets a point, or else crosses a half-edge whose face it leaves.
typedef struct stop {
    int32_t point;
    int32_t half;
    nm_double2 at;
} stop;

typedef struct insertion {
    nm_plane *plane;
    stop *stops;
    int stop_count;
    int32_t *bases; // of the cavities that wait to be filled
    int64_t steps;
} insertion;

static bool step(insertion *job) {
    return nm_poll_at(job->plane->ctx, ++job->steps);
}

static stop stop_at_point(const nm_plane *plane, int point) {
    return (stop){point, NM_PLANE_NONE, plane->points[point]};
}

static bool lies_along(nm_double2 point, nm_double2 from, nm_double2 to, double tolerance) {
    double scale = fabs(point.x) + fabs(point.y) + fabs(from.x) + fabs(from.y), x = to.x - from.x, y = to.y - from.y;
    return fabs((point.x - from.x) * y - (point.y - from.y) * x) <= tolerance * scale * (fabs(x) + fabs(y));
}

static int side_of_walk(const nm_plane *plane, nm_double2 from, nm_double2 to, nm_double2 point) {
    return plane->snaps && lies_along(point, from, to, CROSSING_ROUNDING) ? 0 : nm_orientation(from, to, point);
}

// Where rounding has the segment miss the half-edge, or leave the hull, it stops at the nearer end instead.
static stop stop_on_edge(nm_plane *plane, int half, nm_double2 from, nm_double2 to) {
    nm_double2 a = nm_plane_start(plane, half), b = nm_plane_end(plane, half);
    nm_double2 edge = {b.x - a.x, b.y - a.y}, along = {to.x - from.x, to.y - from.y};
    nm_double2 gap = {a.x - from.x, a.y - from.y};
    double divisor = edge.x * along.y - edge.y * along.x;
    if (divisor == 0)
        return stop_at_point(plane, plane->halves[half ^ (nm_squared_gap(b, to) <= nm_squared_gap(a, to))].origin);
    double share = (gap.y * along.x - gap.x * along.y) / divisor, way = (gap.y * edge.x - gap.x * edge.y) / divisor;
    stop nearer = stop_at_point(plane, plane->halves[half ^ (share > 0.5)].origin);
    if (!(share > 0 && share < 1) || (!plane->snaps && (way < 0 || way > 1))) {
        plane->went_astray |= !lies_along(nearer.at, from, to, FLOAT_ROUNDING);
        return nearer;
    }
    if (plane->halves[half ^ 1].face != NM_PLANE_OUTSIDE)
        return (stop){NM_PLANE_NONE, half, {a.x * (1 - share) + b.x * share, a.y * (1 - share) + b.y * share}};
    plane->went_astray = true;
    return nearer;
}

static int find_edge(const nm_plane *plane, int from, int to) {
    NM_EACH_OF_POINT (half, plane, plane->leaving[from]) {
        if (nm_plane_target(plane, half) == to)
            return half;
    }
    return NM_PLANE_NONE;
}

// How far the half-edge leads towards the goal, for each unit of its length.
static double progress(const nm_plane *plane, int half, nm_double2 goal) {
    nm_double2 from = nm_plane_start(plane, half), to = nm_plane_end(plane, half);
    double x = to.x - from.x, y = to.y - from.y;
    return x == 0 && y == 0 ? 0 : (x * (goal.x - from.x) + y * (goal.y - from.y)) / sqrt(x * x + y * y);
}

static stop leave_point(nm_plane *plane, int point, int goal) {
    if (find_edge(plane, point, goal) >= 0)
        return stop_at_point(plane, goal);
    nm_double2 from = plane->points[point], to = plane->points[goal];
    NM_EACH_OF_POINT (half, plane, plane->leaving[point]) {
        const nm_half_edge *own = &plane->halves[half];
        int side = side_of_walk(plane, from, to, nm_plane_end(plane, half));
        if (side == 0 && progress(plane, half, to) > 0)
            return stop_at_point(plane, nm_plane_target(plane, half));
        if (side < 0 && own->face != NM_PLANE_OUTSIDE &&
            side_of_walk(plane, from, to, nm_plane_start(plane, own->previous)) > 0)
            return stop_on_edge(plane, own->next, from, to);
    }
    plane->went_astray = true;
    int best = plane->leaving[point];
    NM_EACH_OF_POINT (half, plane, best) {
        if (progress(plane, half, to) > progress(plane, best, to))
            best = half;
    }
    return stop_at_point(plane, nm_plane_target(plane, best));
}

static stop leave_edge(nm_plane *plane, stop last, int goal) {
    const nm_half_edge *entered = &plane->halves[last.half ^ 1];
    int apex = plane->halves[entered->previous].origin;
    int side = side_of_walk(plane, last.at, plane->points[goal], plane->points[apex]);
    if (side == 0)
        return stop_at_point(plane, apex);
    return stop_on_edge(plane, side > 0 ? entered->next : entered->previous, last.at, plane->points[goal]);
}

static bool touches(const nm_plane *plane, stop where, int point) {
    if (where.half < 0)
        return where.point == point;
    return plane->halves[where.half].origin == point || nm_plane_target(plane, where.half) == point;
}

// An edge need not be crossed next to a stop at one of its own ends.
static bool add_stop(insertion *job, stop next) {
    const nm_plane *plane = job->plane;
    while (next.point >= 0 && job->stop_count > 0 && touches(plane, job->stops[job->stop_count - 1], next.point))
        job->stop_count--;
    if (next.half >= 0 && job->stop_count > 0 && touches(plane, next, job->stops[job->stop_count - 1].point))
        return true;
    NM_TRY(NM_RESERVE(plane->ctx, job->stops, job->stop_count + 1));
    job->stops[job->stop_count++] = next;
    return true;
}

// Lists the stops, or none if rounding sends the walk in circles.
static bool walk(insertion *job, int from, int goal) {
    nm_plane *plane = job->plane;
    stop here = stop_at_point(plane, from);
    job->stop_count = 0;
    for (int64_t left = 4 * (int64_t)plane->point_count; left > 0; left--) {
        NM_TRY(step(job) && add_stop(job, here));
        if (here.point == goal)
            return true;
        here = here.point >= 0 ? leave_point(plane, here.point, goal) : leave_edge(plane, here, goal);
    }
    job->stop_count = 0;
    plane->went_astray = true;
    return true;
}

// The half-edge from the point that makes a Delaunay triangle with the base, or NM_PLANE_NONE if the face is one.
static int find_apex(insertion *job, int base) {
    const nm_plane *plane = job->plane;
    const nm_half_edge *halves = plane->halves;
    nm_double2 a = nm_plane_start(plane, base), b = nm_plane_end(plane, base);
    int first = halves[halves[base].next].next, apex = NM_PLANE_NONE;
    if (halves[first].next == base || halves[base].face == NM_PLANE_OUTSIDE)
        return NM_PLANE_NONE;
    for (int half = first; half != base && step(job); half = halves[half].next) {
        if (halves[half].origin == halves[base].origin || halves[half].origin == halves[base ^ 1].origin)
            continue;
        if (apex < 0 || nm_in_circle(a, b, nm_plane_start(plane, apex), nm_plane_start(plane, half)) > 0)
            apex = half;
    }
    return apex;
}

// Cuts a triangle from the face on the left of the base, and so on with what remains on either side of that.
static bool fill_cavity(insertion *job, int base) {
    nm_plane *plane = job->plane;
    for (int waiting = 0;; base = job->bases[--waiting]) {
        int apex = find_apex(job, base);
        if (apex >= 0) {
            NM_TRY(nm_plane_reserve(plane, 2) && NM_RESERVE(plane->ctx, job->bases, waiting + 2));
            int after = plane->halves[base].next, first_side = NM_PLANE_NONE;
            if (plane->halves[after].next != apex)
                first_side = nm_plane_divide(plane, after, apex);
            if (plane->halves[apex].next != base)
                job->bases[waiting++] = nm_plane_divide(plane, apex, base) ^ 1;
            if (first_side >= 0)
                job->bases[waiting++] = first_side ^ 1;
        }
        if (waiting == 0 || nm_failed(plane->ctx))
            return !nm_failed(plane->ctx);
    }
}

// Between two points that now share an edge or a face.
static bool connect(insertion *job, int from, int to) {
    nm_plane *plane = job->plane;
    int edge = find_edge(plane, from, to);
    if (edge >= 0) {
        plane->halves[edge].passes++;
        return true;
    }
    NM_TRY(nm_plane_reserve(plane, 1));
    NM_EACH_OF_POINT (start, plane, plane->leaving[from]) {
        NM_EACH_OF_FACE (end, plane, plane->halves[start].face == NM_PLANE_OUTSIDE ? NM_PLANE_NONE : start) {
            if (plane->halves[end].origin != to)
                continue;
            edge = nm_plane_divide(plane, start, end);
            plane->halves[edge].passes++;
            return fill_cavity(job, edge) && fill_cavity(job, edge ^ 1);
        }
    }
    plane->went_astray = true;
    return true;
}

// Deleting an edge with one face on both sides would cut a point off.
static bool can_delete(const nm_plane *plane, int half) {
    return plane->halves[half].origin >= 0 && plane->halves[half].face != plane->halves[half ^ 1].face;
}

static bool add_segment(insertion *job, int from, int goal) {
    nm_plane *plane = job->plane;
    NM_TRY(walk(job, from, goal));
    for (stop *here = job->stops, *end = here + job->stop_count; here < end; here++) {
        if (here->half >= 0 && nm_plane_is_outline(plane, here->half)) {
            NM_TRY(nm_plane_split_edge(plane, here->half, here->at));
            *here = stop_at_point(plane, plane->point_count - 1);
        }
    }
    for (const stop *here = job->stops, *end = here + job->stop_count; here < end; here++) {
        if (here->half >= 0) {
            if (can_delete(plane, here->half))
                nm_plane_delete_edge(plane, here->half);
        } else if (here->point != from) {
            NM_TRY(connect(job, from, here->point));
            from = here->point;
        }
    }
    return true;
}

// Compacts before the edges outgrow their array, if enough are deleted, and enough are new, to pay for it. Each point
// accounts for under six halves that are not deleted.
static bool reclaim_edges(nm_plane *plane) {
    bool is_due = plane->half_count > 8 * (int64_t)plane->point_count &&
                  plane->half_count > plane->half_capacity - plane->half_capacity / 16 &&
                  plane->half_count > plane->compacted_halves + plane->half_capacity / 8;
    return !is_due || nm_plane_compact(plane, 0, NULL, 0);
}

static void release_insertion(const insertion *job) {
    nm_release(job->stops);
    nm_release(job->bases);
}

bool nm_plane_add_outline(nm_plane *plane, const int32_t *points, int count) {
    __attribute__((cleanup(release_insertion))) insertion job = {plane};
    for (int i = 0; i < count; i++) {
        int from = points[i], to = points[i + 1 < count ? i + 1 : 0];
        int edge = find_edge(plane, from, to);
        NM_TRY(nm_poll_at(plane->ctx, i));
        if (edge >= 0)
            plane->halves[edge].passes++;
        else if (from != to)
            NM_TRY(reclaim_edges(plane) && add_segment(&job, from, to));
    }
    return true;
}
