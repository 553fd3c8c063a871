// With coordinates of 51 bits, the point where three planes meet has 370 over 315. The widest number is the side of a
// centroid of three of those: about 1,110 bits.
#include "core/kernels/boolean/exact_points.h"

#include "core/kernels/boolean/wide.h"

#include <stdlib.h>
#include <string.h>

enum { GRID_BITS = 50, W = 3 };

// A point is x, y and z over a positive w. A plane is its normal, and the w that makes its product with its points
// zero.
typedef struct homogeneous {
    nm_wide at[4];
} homogeneous;

static void destroy(void *block) {
    nm_exact_points *points = block;
    nm_release(points->at);
    nm_map_release(&points->by_cell);
}

nm_exact_points *nm_exact_points_new(nm_ctx *ctx, float reach) {
    nm_exact_points *points = nm_alloc_object(ctx, sizeof *points, destroy);
    NM_TRY(points);
    int exponent;
    frexpf(reach, &exponent);
    points->ctx = ctx;
    points->step = ldexp(1, exponent - GRID_BITS);
    return points;
}

static void plane_sides(int64_t u[3], int64_t v[3], const nm_exact_points *points, nm_exact_plane plane) {
    const int64_t *origin = points->at[plane.verts[0]].cell;
    for (int i = 0; i < 3; i++) {
        u[i] = points->at[plane.verts[1]].cell[i] - origin[i];
        v[i] = plane.verts[2] < 0 ? plane.verts[2] == NM_ALONG(i) : points->at[plane.verts[2]].cell[i] - origin[i];
    }
}

void nm_exact_normal(__int128 normal[3], const nm_exact_points *points, nm_exact_plane plane) {
    int64_t u[3], v[3];
    plane_sides(u, v, points, plane);
    for (int i = 0; i < 3; i++)
        normal[i] = (__int128)u[nm_after(i)] * v[nm_before(i)] - (__int128)u[nm_before(i)] * v[nm_after(i)];
}

static void expand_cell(homogeneous *out, const nm_exact_point *point) {
    for (int i = 0; i < 3; i++)
        nm_wide_set(&out->at[i], point->cell[i]);
    nm_wide_set(&out->at[W], 1);
}

static void dot(nm_wide *out, const homogeneous *a, const homogeneous *b, int count) {
    nm_wide_set(out, 0);
    for (int i = 0; i < count; i++)
        nm_wide_add_product(out, 1, &a->at[i], &b->at[i]);
}

static void minor(nm_wide *out, const homogeneous *a, const homogeneous *b, int i, int j) {
    nm_wide_multiply(out, &a->at[i], &b->at[j]);
    nm_wide_add_product(out, -1, &a->at[j], &b->at[i]);
}

static void expand_plane(homogeneous *out, const nm_exact_points *points, nm_exact_plane plane) {
    __int128 normal[3];
    homogeneous origin;
    nm_exact_normal(normal, points, plane);
    expand_cell(&origin, &points->at[plane.verts[0]]);
    for (int i = 0; i < 3; i++)
        nm_wide_set(&out->at[i], normal[i]);
    dot(&out->at[W], out, &origin, 3);
    out->at[W].sign *= -1;
}

static void expand_piercing(homogeneous *out, const nm_exact_points *points, const nm_exact_plane *parts) {
    homogeneous plane, from, to;
    nm_wide from_height, to_height;
    expand_plane(&plane, points, parts[1]);
    expand_cell(&from, &points->at[parts[0].verts[0]]);
    expand_cell(&to, &points->at[parts[0].verts[1]]);
    dot(&from_height, &plane, &from, 4);
    dot(&to_height, &plane, &to, 4);
    for (int i = 0; i < 4; i++) {
        nm_wide_multiply(&out->at[i], &to.at[i], &from_height);
        nm_wide_add_product(&out->at[i], -1, &from.at[i], &to_height);
    }
}

// Cramer's rule.
static void expand_meeting(homogeneous *out, const nm_exact_points *points, const nm_exact_plane *parts) {
    homogeneous planes[3], across;
    for (int i = 0; i < 3; i++) {
        expand_plane(&planes[i], points, parts[i]);
        nm_wide_set(&out->at[i], 0);
    }
    for (int plane = 0; plane < 3; plane++) {
        for (int i = 0; i < 3; i++) {
            minor(&across.at[i], &planes[nm_after(plane)], &planes[nm_before(plane)], nm_after(i), nm_before(i));
            nm_wide_add_product(&out->at[i], -1, &planes[plane].at[W], &across.at[i]);
        }
    }
    dot(&out->at[W], &planes[2], &across, 3);
}

static void expand(homogeneous *out, const nm_exact_points *points, const nm_exact_point *point);

static void expand_centroid(homogeneous *out, const nm_exact_points *points, const int32_t *corners) {
    homogeneous corner[3];
    nm_wide others;
    for (int i = 0; i < 4; i++)
        nm_wide_set(&out->at[i], 0);
    for (int c = 0; c < 3; c++)
        expand(&corner[c], points, &points->at[corners[c]]);
    for (int c = 0; c < 3; c++) {
        nm_wide_multiply(&others, &corner[nm_after(c)].at[W], &corner[nm_before(c)].at[W]);
        for (int i = 0; i < 4; i++)
            nm_wide_add_product(&out->at[i], 1, &corner[c].at[i], &others);
    }
}

static void expand(homogeneous *out, const nm_exact_points *points, const nm_exact_point *point) {
    if (point->kind == NM_VERTEX)
        expand_cell(out, point);
    else if (point->kind == NM_LINE_AND_PLANE)
        expand_piercing(out, points, point->parts);
    else if (point->kind == NM_THREE_PLANES)
        expand_meeting(out, points, point->parts);
    else
        expand_centroid(out, points, point->parts[0].verts);
    for (int i = 0; i < 4; i++)
        out->at[i].sign *= out->at[W].sign;
}

static nm_exact_point located(const nm_exact_points *points, nm_exact_point point) {
    homogeneous exact;
    expand(&exact, points, &point);
    for (int i = 0; i < 3; i++)
        point.cell[i] = nm_wide_floor(&point.inexact[i], &exact.at[i], &exact.at[W]);
    if (!point.inexact[0] && !point.inexact[1] && !point.inexact[2])
        point.kind = NM_VERTEX;
    return point;
}

int nm_compare_along(const nm_exact_points *points, int axis, const nm_exact_point *a, const nm_exact_point *b) {
    if (a->cell[axis] != b->cell[axis])
        return a->cell[axis] < b->cell[axis] ? -1 : 1;
    if (!a->inexact[axis] || !b->inexact[axis])
        return a->inexact[axis] - b->inexact[axis];
    if (a->kind == b->kind && memcmp(a->parts, b->parts, sizeof a->parts) == 0)
        return 0;
    homogeneous first, second;
    nm_wide gap;
    expand(&first, points, a);
    expand(&second, points, b);
    minor(&gap, &first, &second, axis, W);
    return gap.sign;
}

static int compare(const nm_exact_points *points, const nm_exact_point *a, const nm_exact_point *b) {
    int order = 0;
    for (int axis = 0; axis < 3 && order == 0; axis++)
        order = nm_compare_along(points, axis, a, b);
    return order;
}

int nm_compare_points(const nm_exact_points *points, int a, int b) {
    return a == b ? 0 : compare(points, &points->at[a], &points->at[b]);
}

static int add(nm_exact_points *points, nm_exact_point point) {
    uint64_t key = 0;
    for (int i = 0; i < 3; i++) {
        key = (key ^ (uint64_t)point.cell[i]) * 0x9e3779b97f4a7c15U;
        key ^= key >> 32;
    }
    point.next_in_cell = nm_map_get(&points->by_cell, key);
    for (int other = point.next_in_cell; other >= 0; other = points->at[other].next_in_cell) {
        if (compare(points, &point, &points->at[other]) == 0)
            return other;
    }
    nm_ctx *ctx = points->ctx;
    int64_t count = (int64_t)points->count + 1;
    if (!nm_check_count(ctx, count, "vertices") || !NM_RESERVE(ctx, points->at, count) ||
        !nm_map_put(ctx, &points->by_cell, key, points->count))
        return -1;
    points->at[points->count] = point;
    return points->count++;
}

int nm_add_vertex(nm_exact_points *points, nm_float3 position) {
    double step = points->step;
    return add(points,
               (nm_exact_point){{llrint(position.x / step), llrint(position.y / step), llrint(position.z / step)}});
}

int nm_add_piercing(nm_exact_points *points, int from, int to, nm_exact_plane plane) {
    nm_exact_point point = {.parts = {{{NM_MIN(from, to), NM_MAX(from, to)}}, plane}, .kind = NM_LINE_AND_PLANE};
    return add(points, located(points, point));
}

int nm_add_meeting(nm_exact_points *points, nm_exact_plane a, nm_exact_plane b, nm_exact_plane c) {
    return add(points, located(points, (nm_exact_point){.parts = {a, b, c}, .kind = NM_THREE_PLANES}));
}

nm_exact_point nm_centroid(const nm_exact_points *points, const int32_t corners[3]) {
    return located(points, (nm_exact_point){.parts = {{{corners[0], corners[1], corners[2]}}}, .kind = NM_CENTROID});
}

nm_float3 nm_rounded_point(const nm_exact_points *points, int point) {
    const int64_t *cell = points->at[point].cell;
    double step = points->step;
    return (nm_float3){(float)((double)cell[0] * step), (float)((double)cell[1] * step),
                       (float)((double)cell[2] * step)};
}

static bool share_coordinate(int axis, const nm_exact_point *a, const nm_exact_point *b, const nm_exact_point *c) {
    return a->cell[axis] == b->cell[axis] && a->cell[axis] == c->cell[axis] && !a->inexact[axis] && !b->inexact[axis] &&
           !c->inexact[axis];
}

int nm_turn_about(const nm_exact_points *points, int axis, const nm_exact_point *a, const nm_exact_point *b,
                  const nm_exact_point *c) {
    int u = nm_after(axis), v = nm_before(axis);
    int64_t bu = b->cell[u] - a->cell[u], bv = b->cell[v] - a->cell[v];
    int64_t cu = c->cell[u] - a->cell[u], cv = c->cell[v] - a->cell[v];
    __int128 area = (__int128)bu * cv - (__int128)bv * cu;
    int64_t doubt = llabs(bu) + llabs(bv) + llabs(cu) + llabs(cv) + 2; // each difference is off by less than one
    if (area > doubt || area < -doubt)
        return area > 0 ? 1 : -1;
    if (!a->inexact[u] && !a->inexact[v] && !b->inexact[u] && !b->inexact[v] && !c->inexact[u] && !c->inexact[v])
        return (area > 0) - (area < 0);
    if (share_coordinate(u, a, b, c) || share_coordinate(v, a, b, c))
        return 0;
    homogeneous first, second, third, line;
    nm_wide determinant;
    expand(&first, points, a);
    expand(&second, points, b);
    expand(&third, points, c);
    minor(&line.at[u], &first, &second, v, W);
    minor(&line.at[v], &first, &second, W, u);
    minor(&line.at[W], &first, &second, u, v);
    nm_wide_set(&line.at[axis], 0);
    dot(&determinant, &line, &third, 4);
    return determinant.sign;
}

int nm_side_of(const nm_exact_points *points, nm_exact_plane plane, const nm_exact_point *point) {
    int64_t u[3], v[3];
    plane_sides(u, v, points, plane);
    double height = 0, doubt = 0;
    for (int i = 0; i < 3; i++) {
        double left = (double)u[nm_after(i)] * (double)v[nm_before(i)];
        double right = (double)u[nm_before(i)] * (double)v[nm_after(i)];
        double offset = (double)(point->cell[i] - points->at[plane.verts[0]].cell[i]);
        height += (left - right) * offset;
        doubt += (fabs(left) + fabs(right)) * (fabs(offset) * 0x1p-50 + 2 * point->inexact[i]);
    }
    if (fabs(height) > doubt || doubt == 0)
        return (height > 0) - (height < 0);
    homogeneous exact_plane, exact_point;
    nm_wide exact_height;
    expand_plane(&exact_plane, points, plane);
    expand(&exact_point, points, point);
    dot(&exact_height, &exact_plane, &exact_point, 4);
    return exact_height.sign;
}
