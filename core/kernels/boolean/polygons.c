// Joins the fragments of each face into as few polygons as can be. A polygon has no holes and meets no vertex twice,
// so some edges stay; the longest go first, which leaves those that Blender leaves.
#include "core/geometry/mesh_topology.h"
#include "core/kernels/boolean/parts.h"
#include "core/kernels/disjoint_sets.h"
#include "core/kernels/sort.h"

enum { NONE = -1 };
static const double STRAIGHT_COSINE = 0.9999;

// The sides of fragments, linked round the polygons that they are part of so far.
typedef struct rings {
    const nm_boolean *job;
    int32_t *next, *previous; // NONE once a side is gone
    int32_t *polygons;        // disjoint sets of fragments
    int32_t *sizes;
    const nm_groups *sides_at; // by their starting point
} rings;

// Whether the polygon of this side has a vertex in common with another, besides the ends of the side.
static bool touches_elsewhere(const rings *r, int side, int polygon) {
    for (int corner = r->next[r->next[side]]; corner != side; corner = r->next[corner]) {
        int point = nm_side_start(r->job, corner);
        for (int i = r->sides_at->offsets[point]; i < r->sides_at->offsets[point + 1]; i++) {
            if (nm_set_root(r->polygons, r->sides_at->indices[i] / 3) == polygon)
                return true;
        }
    }
    return false;
}

static void dissolve(const rings *r, int side, int twin) {
    if (r->next[side] == NONE || r->next[twin] == NONE)
        return;
    int a = nm_set_root(r->polygons, side / 3), b = nm_set_root(r->polygons, twin / 3);
    if (a == b || (r->sizes[a] < r->sizes[b] ? touches_elsewhere(r, side, b) : touches_elsewhere(r, twin, a)))
        return;
    r->next[r->previous[side]] = r->next[twin];
    r->previous[r->next[twin]] = r->previous[side];
    r->next[r->previous[twin]] = r->next[side];
    r->previous[r->next[side]] = r->previous[twin];
    r->next[side] = r->next[twin] = NONE;
    nm_sets_join(r->polygons, a, b);
    r->sizes[NM_MIN(a, b)] = r->sizes[a] + r->sizes[b];
}

static uint64_t longest_first(const nm_boolean *job, int side) {
    const nm_exact_point *from = &job->points->at[nm_side_start(job, side)],
                         *to = &job->points->at[nm_side_end(job, side)];
    double squared = 0;
    for (int i = 0; i < 3; i++)
        squared += (double)(to->cell[i] - from->cell[i]) * (double)(to->cell[i] - from->cell[i]);
    uint64_t bits;
    memcpy(&bits, &squared, sizeof bits);
    return ~bits;
}

static bool is_half_a_quad(const nm_boolean *job, int fragment) {
    const int32_t *points = job->fragments[fragment].points;
    const nm_operand_triangle *whole = &job->triangles[job->fragments[fragment].triangle];
    return job->mesh->offsets[whole->face + 1] - job->mesh->offsets[whole->face] == 4 &&
           nm_plane_has(whole->plane, points[0]) && nm_plane_has(whole->plane, points[1]) &&
           nm_plane_has(whole->plane, points[2]);
}

static bool face_alike(const nm_boolean *job, int a, int b) {
    __int128 first[3], second[3];
    nm_exact_normal(first, job->points, job->triangles[job->fragments[a].triangle].plane);
    nm_exact_normal(second, job->points, job->triangles[job->fragments[b].triangle].plane);
    double along = 0;
    for (int i = 0; i < 3; i++)
        along += (double)first[i] * (double)second[i];
    return along > 0;
}

// A quad that is all there stays one, whatever runs along its diagonal, unless it is folded past a right angle.
static bool is_inner_edge(const nm_boolean *job, int side, int twin) {
    return nm_side_start(job, side) == nm_side_end(job, twin) &&
           nm_fragment_face(job, side / 3) == nm_fragment_face(job, twin / 3) &&
           (job->fragments[side / 3].edges[side % 3] == NM_ON_NOTHING ||
            (is_half_a_quad(job, side / 3) && is_half_a_quad(job, twin / 3) && face_alike(job, side / 3, twin / 3)));
}

static bool dissolve_inner_edges(const rings *r) {
    const nm_boolean *job = r->job;
    int sides = 3 * job->fragment_count, count = 0;
    NM_AUTO int32_t *first = nm_first_equal_sides(job);
    NM_AUTO int32_t *latest = nm_array_indices(job->ctx, sides);
    NM_AUTO nm_int2 *inner = NM_NEW(job->ctx, nm_int2, sides);
    NM_AUTO uint64_t *keys = NM_NEW(job->ctx, uint64_t, sides);
    NM_TRY(first && latest && inner && keys);
    for (int side = 0; side < sides; side++) {
        NM_TRY(nm_poll_at(job->ctx, side));
        int twin = latest[first[side]];
        latest[first[side]] = side;
        if (is_inner_edge(job, side, twin)) {
            keys[count] = longest_first(job, side);
            inner[count++] = (nm_int2){side, twin};
        }
    }
    NM_AUTO int32_t *order = nm_sorted_order(job->ctx, keys, count);
    NM_TRY(order);
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(job->ctx, 64 * (int64_t)i));
        dissolve(r, inner[order[i]].x, inner[order[i]].y);
    }
    return true;
}

// A polygon starts where its face does, if it has that corner. Under Manifold it starts with its first triangle, and
// a quad with that triangle's side after the diagonal, so that a bent one folds as it did.
static int starting_side(const rings *r, int any, int face) {
    if (r->job->options.solver == NM_SOLVER_MANIFOLD)
        return r->sizes[nm_set_root(r->polygons, any / 3)] == 2 && any % 3 == 0 && r->next[any + 1] == NONE ? any + 2
                                                                                                            : any;
    const nm_mesh *mesh = r->job->mesh;
    int wanted = r->job->vert_points[mesh->corner_verts[mesh->offsets[face]]], side = r->next[any];
    while (side != any && nm_side_start(r->job, side) != wanted)
        side = r->next[side];
    return side;
}

static void list_polygons(nm_polygons *out, const rings *r) {
    int corner = 0;
    for (int any = 0; any < 3 * r->job->fragment_count; any++) {
        if (r->next[any] == NONE)
            continue;
        int face = nm_fragment_face(r->job, any / 3);
        out->offsets[out->count] = corner;
        out->faces[out->count++] = face;
        for (int side = starting_side(r, any, face); r->next[side] != NONE; corner++) {
            out->points[corner] = nm_side_start(r->job, side);
            out->edges[corner] = r->job->fragments[side / 3].edges[side % 3];
            int next = r->next[side];
            r->next[side] = NONE;
            side = next;
        }
    }
    out->offsets[out->count] = corner;
}

// What the polygons do at a point.
typedef struct junction {
    int32_t before, after;
    bool seen, needed;
} junction;

// Whether a new point between two edges is there only because faces were cut into triangles. Blender drops it if the
// edges are all but straight, and under Float also wherever it lies on no edge of the operands.
static bool is_needless(const nm_boolean *job, int point, const junction *at) {
    const int64_t *before = job->points->at[at->before].cell, *here = job->points->at[point].cell;
    const int64_t *after = job->points->at[at->after].cell;
    double along = 0, in_squared = 0, out_squared = 0;
    for (int i = 0; i < 3; i++) {
        double in = (double)(here[i] - before[i]), out = (double)(after[i] - here[i]);
        along += in * out;
        in_squared += in * in;
        out_squared += out * out;
    }
    return along >= STRAIGHT_COSINE * sqrt(in_squared * out_squared) ||
           (job->options.solver == NM_SOLVER_FLOAT && !job->points_on_edges[point]);
}

static junction *find_junctions(const nm_boolean *job, const nm_polygons *polygons) {
    junction *junctions = NM_NEW_ZEROED(job->ctx, junction, job->points->count);
    NM_TRY(junctions);
    for (int i = 0; i < polygons->count; i++) {
        for (int first = polygons->offsets[i], end = polygons->offsets[i + 1], c = first; c < end; c++) {
            int before = polygons->points[c > first ? c - 1 : end - 1];
            int after = polygons->points[c + 1 < end ? c + 1 : first];
            junction *at = &junctions[polygons->points[c]];
            if (!at->seen)
                *at = (junction){NM_MIN(before, after), NM_MAX(before, after), true};
            at->needed |= at->before != NM_MIN(before, after) || at->after != NM_MAX(before, after);
        }
    }
    return junctions;
}

static bool drop_needless_corners(const nm_boolean *job, nm_polygons *polygons) {
    NM_AUTO junction *junctions = find_junctions(job, polygons);
    NM_TRY(junctions);
    for (int point = 0; point < job->points->count; point++) {
        NM_TRY(nm_poll_at(job->ctx, point));
        junction *at = &junctions[point];
        at->needed = at->seen && (at->needed || point < job->vertex_points || !is_needless(job, point, at));
    }
    for (int i = 0; i < polygons->count; i++) {
        int left = 0;
        for (int c = polygons->offsets[i]; c < polygons->offsets[i + 1]; c++)
            left += junctions[polygons->points[c]].needed;
        for (int c = polygons->offsets[i]; left < 3 && c < polygons->offsets[i + 1]; c++)
            junctions[polygons->points[c]].needed = true;
    }
    for (int i = 0, c = 0, kept = 0; i < polygons->count; i++) {
        for (; c < polygons->offsets[i + 1]; c++) {
            polygons->points[kept] = polygons->points[c];
            polygons->edges[kept] = polygons->edges[c];
            kept += junctions[polygons->points[c]].needed;
        }
        polygons->offsets[i + 1] = kept;
    }
    return true;
}

static void destroy(void *block) {
    nm_polygons *polygons = block;
    nm_release(polygons->offsets);
    nm_release(polygons->faces);
    nm_release(polygons->points);
    nm_release(polygons->edges);
}

nm_polygons *nm_join_fragments(const nm_boolean *job) {
    nm_ctx *ctx = job->ctx;
    int count = job->fragment_count, sides = 3 * count;
    NM_AUTO nm_polygons *out = nm_alloc_object(ctx, sizeof *out, destroy);
    NM_TRY(out);
    out->offsets = NM_NEW(ctx, int32_t, count + 1);
    out->faces = NM_NEW(ctx, int32_t, count);
    out->points = NM_NEW(ctx, int32_t, sides);
    out->edges = NM_NEW(ctx, int32_t, sides);
    NM_AUTO int32_t *next = NM_NEW(ctx, int32_t, sides);
    NM_AUTO int32_t *previous = NM_NEW(ctx, int32_t, sides);
    NM_AUTO int32_t *polygons = nm_array_indices(ctx, count);
    NM_AUTO int32_t *sizes = nm_array_filled(ctx, NM_INT, &(int32_t){1}, count);
    NM_TRY(out->offsets && out->faces && out->points && out->edges && next && previous && polygons && sizes);
    for (int side = 0; side < sides; side++) {
        next[side] = side - side % 3 + nm_after(side % 3);
        previous[side] = side - side % 3 + nm_before(side % 3);
        out->points[side] = nm_side_start(job, side);
    }
    NM_AUTO const nm_groups *sides_at = nm_groups_by_key(ctx, out->points, sides, job->points->count);
    rings r = {job, next, previous, polygons, sizes, sides_at};
    NM_TRY(sides_at && dissolve_inner_edges(&r));
    list_polygons(out, &r);
    NM_TRY(drop_needless_corners(job, out));
    return NM_TAKE(out);
}
