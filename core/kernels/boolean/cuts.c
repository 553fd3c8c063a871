// Finds where triangles meet.
#include "core/kernels/boolean/parts.h"

enum { MIXED = -1 };

typedef struct search {
    nm_boolean *job;
    nm_exact_points *points;
    nm_cut *cuts;
    int count;
    bool only_within; // looks for an operand that passes through itself, instead of for cuts
    int culprit;
} search;

// The stretch of a line that the points seen so far span.
typedef struct span {
    int from, to;
} span;

static const span NO_SPAN = {-1, -1};

static bool extend(const search *s, span *stretch, int point) {
    NM_TRY(point >= 0);
    if (stretch->from < 0)
        *stretch = (span){point, point};
    else if (nm_compare_points(s->points, point, stretch->from) < 0)
        stretch->from = point;
    else if (nm_compare_points(s->points, point, stretch->to) > 0)
        stretch->to = point;
    return true;
}

static bool add_cut(search *s, const nm_operand_triangle *triangle, span stretch, nm_exact_plane plane, bool crosses) {
    bool adds_nothing = nm_plane_has(triangle->plane, stretch.from) && nm_plane_has(triangle->plane, stretch.to) &&
                        (!crosses || stretch.from == stretch.to);
    if (stretch.from < 0 || adds_nothing)
        return true;
    nm_ctx *ctx = s->job->ctx;
    NM_TRY(nm_check_count(ctx, (int64_t)s->count + 1, "cuts") && NM_RESERVE(ctx, s->cuts, s->count + 1));
    s->cuts[s->count++] = (nm_cut){(int32_t)(triangle - s->job->triangles), stretch.from, stretch.to, plane, crosses};
    return true;
}

static int side_of(const search *s, nm_exact_plane plane, int vert) {
    return nm_plane_has(plane, vert) ? 0 : nm_side_of(s->points, plane, &s->points->at[vert]);
}

// For a point in the triangle's plane. The rim counts.
static bool covers(const search *s, const nm_operand_triangle *triangle, int point) {
    const int32_t *verts = triangle->plane.verts;
    for (int i = 0; i < 3; i++) {
        if (nm_turn_of(s->points, triangle->axis, verts[i], verts[nm_after(i)], point) ==
            -triangle->facing[triangle->axis])
            return false;
    }
    return true;
}

// For a segment whose ends lie on either side of the triangle's plane.
static bool pierces(const search *s, const nm_operand_triangle *triangle, int from, int to) {
    const int32_t *verts = triangle->plane.verts;
    int seen = 0;
    for (int i = 0; i < 3; i++) {
        int side = side_of(s, (nm_exact_plane){{from, to, verts[i]}}, verts[nm_after(i)]);
        if (side * seen < 0)
            return false;
        seen = side ? side : seen;
    }
    return true;
}

// Adds the points where the rim of one triangle meets another, of whose plane its corners lie on these sides.
static bool meet_rim(const search *s, span *stretch, const int32_t *rim, const int *sides,
                     const nm_operand_triangle *triangle) {
    for (int i = 0; i < 3; i++) {
        int from = rim[i], to = rim[nm_after(i)];
        if (sides[i] == 0 && covers(s, triangle, from))
            NM_TRY(extend(s, stretch, from));
        if (sides[i] * sides[nm_after(i)] < 0 && pierces(s, triangle, from, to))
            NM_TRY(extend(s, stretch, nm_add_piercing(s->points, from, to, triangle->plane)));
    }
    return true;
}

// Cuts a triangle along a segment in its own plane.
static bool cut_along(search *s, const nm_operand_triangle *triangle, int from, int to) {
    const int32_t *verts = triangle->plane.verts;
    int axis = (unsigned char)triangle->axis, turns[3];
    for (int i = 0; i < 3; i++)
        turns[i] = nm_turn_of(s->points, axis, from, to, verts[i]);
    nm_exact_plane wall = {{from, to, NM_ALONG(axis)}};
    span stretch = NO_SPAN;
    NM_TRY(!covers(s, triangle, from) || extend(s, &stretch, from));
    NM_TRY(!covers(s, triangle, to) || extend(s, &stretch, to));
    for (int i = 0; i < 3; i++) {
        int a = verts[i], b = verts[nm_after(i)];
        if (turns[i] == 0 && nm_compare_points(s->points, a, from) * nm_compare_points(s->points, a, to) < 0)
            NM_TRY(extend(s, &stretch, a));
        if (turns[i] * turns[nm_after(i)] < 0 &&
            nm_turn_of(s->points, axis, a, b, from) * nm_turn_of(s->points, axis, a, b, to) < 0)
            NM_TRY(extend(s, &stretch, nm_add_piercing(s->points, a, b, wall)));
    }
    return add_cut(s, triangle, stretch, wall, false);
}

// A triangle without area is left out, so its neighbours must share its corners, or a crack opens.
static bool close_crack(search *s, const nm_operand_triangle *flat, const nm_operand_triangle *triangle) {
    for (int i = 0; i < 3 && nm_has_area(triangle) && flat->operand == triangle->operand; i++) {
        int vert = flat->plane.verts[i];
        if (side_of(s, triangle->plane, vert) == 0 && covers(s, triangle, vert))
            NM_TRY(add_cut(s, triangle, (span){vert, vert}, triangle->plane, false));
    }
    return true;
}

// False if all the corners lie on one side.
static bool reaches_plane(int *sides, const search *s, const int32_t *corners, nm_exact_plane plane) {
    for (int i = 0; i < 3; i++)
        sides[i] = side_of(s, plane, corners[i]);
    return sides[0] == 0 || sides[0] != sides[1] || sides[0] != sides[2];
}

static bool meet(search *s, const nm_operand_triangle *a, const nm_operand_triangle *b) {
    if (!nm_has_area(a) || !nm_has_area(b))
        return nm_has_area(a) ? close_crack(s, b, a) : close_crack(s, a, b);
    const int32_t *a_verts = a->plane.verts, *b_verts = b->plane.verts;
    int a_sides[3], b_sides[3];
    if (!reaches_plane(a_sides, s, a_verts, b->plane) || !reaches_plane(b_sides, s, b_verts, a->plane))
        return true;
    if (!a_sides[0] && !a_sides[1] && !a_sides[2]) {
        for (int i = 0; i < 3; i++)
            NM_TRY(cut_along(s, a, b_verts[i], b_verts[nm_after(i)]) &&
                   cut_along(s, b, a_verts[i], a_verts[nm_after(i)]));
        return true;
    }
    span stretch = NO_SPAN;
    NM_TRY(meet_rim(s, &stretch, a_verts, a_sides, b) && meet_rim(s, &stretch, b_verts, b_sides, a));
    bool are_neighbours = a->operand == b->operand && nm_plane_has(a->plane, stretch.from) &&
                          nm_plane_has(a->plane, stretch.to) && nm_plane_has(b->plane, stretch.from) &&
                          nm_plane_has(b->plane, stretch.to);
    // With a single operand, Blender takes the fold in a face that is not flat for an intersection.
    bool is_fold = s->job->operand_count == 1 && a->face == b->face;
    return (are_neighbours && !is_fold) ||
           (add_cut(s, a, stretch, b->plane, true) && add_cut(s, b, stretch, a->plane, true));
}

// Whether an edge of one triangle passes through the other, from one side to the other.
static bool passes_through(const search *s, const nm_operand_triangle *a, const nm_operand_triangle *b) {
    const int32_t *verts = a->plane.verts;
    int sides[3];
    if (!nm_has_area(b) || !reaches_plane(sides, s, verts, b->plane))
        return false;
    for (int i = 0; i < 3; i++) {
        if (sides[i] * sides[nm_after(i)] < 0 && pierces(s, b, verts[i], verts[nm_after(i)]))
            return true;
    }
    return false;
}

static bool visit_pair(search *s, const nm_operand_triangle *a, const nm_operand_triangle *b) {
    if (!s->only_within)
        return meet(s, a, b);
    const int32_t *verts = a->plane.verts;
    bool touch =
        nm_plane_has(b->plane, verts[0]) || nm_plane_has(b->plane, verts[1]) || nm_plane_has(b->plane, verts[2]);
    if (!touch && a->face != b->face && a->operand == b->operand &&
        (passes_through(s, a, b) || passes_through(s, b, a)))
        s->culprit = a->operand;
    return true;
}

// For each node, the operand whose triangles need not be held against each other, or MIXED.
static int32_t *sole_operands(const nm_boolean *job, nm_box_tree tree) {
    NM_AUTO int32_t *operands = NM_NEW(job->ctx, int32_t, 2 * (int64_t)tree.leaf_count);
    NM_TRY(operands);
    for (size_t node = 2 * (size_t)tree.leaf_count - 1; node > 0; node--) {
        NM_TRY(nm_poll_at(job->ctx, (int64_t)node));
        if (node < tree.leaf_count) {
            operands[node] = operands[2 * node] == operands[2 * node + 1] ? operands[2 * node] : MIXED;
        } else {
            const nm_operand_triangle *triangle = &job->triangles[tree.nodes[node].element];
            operands[node] = job->options.self_intersection || !nm_has_area(triangle) ? MIXED : triangle->operand;
        }
    }
    return NM_TAKE(operands);
}

static bool boxes_touch(const nm_box_node *a, const nm_box_node *b) {
    for (int i = 0; i < 3; i++) {
        if (a->low[i] > b->high[i] || b->low[i] > a->high[i])
            return false;
    }
    return true;
}

static bool meet_all(search *s) {
    nm_box_tree tree = s->job->tree;
    NM_AUTO int32_t *operands = sole_operands(s->job, tree);
    NM_TRY(operands);
    struct {
        uint32_t a, b;
    } stack[128] = {{1, 1}}; // two for each level of the tree
    for (int64_t size = 1, step = 0; size > 0 && s->culprit < 0; step++) {
        NM_TRY(nm_poll_at(s->job->ctx, 16 * step));
        size--;
        uint32_t a = NM_MIN(stack[size].a, stack[size].b), b = NM_MAX(stack[size].a, stack[size].b);
        bool are_skipped =
            operands[a] != MIXED && operands[b] != MIXED && (operands[a] == operands[b]) != s->only_within;
        if (are_skipped || !boxes_touch(&tree.nodes[a], &tree.nodes[b]))
            continue;
        if (a >= tree.leaf_count) {
            const nm_operand_triangle *triangles = s->job->triangles;
            NM_TRY(a == b || visit_pair(s, &triangles[tree.nodes[a].element], &triangles[tree.nodes[b].element]));
            continue;
        }
        for (uint32_t child = 2 * a; child <= 2 * a + 1; child++) {
            stack[size].a = child;
            stack[size++].b = a == b ? child : b;
        }
        if (a == b) {
            stack[size].a = 2 * a;
            stack[size++].b = 2 * a + 1;
        }
    }
    return true;
}

nm_cut *nm_find_cuts(nm_boolean *job, int *count) {
    search s = {job, job->points, NM_NEW(job->ctx, nm_cut, 0), .culprit = -1};
    bool found = s.cuts && meet_all(&s);
    NM_AUTO nm_cut *cuts = s.cuts;
    *count = s.count;
    return found ? NM_TAKE(cuts) : NULL;
}

bool nm_find_self_crossing(nm_boolean *job, int *operand) {
    search s = {job, job->points, .only_within = true, .culprit = -1};
    NM_TRY(meet_all(&s));
    *operand = s.culprit;
    return true;
}
