// Points in space that are never rounded, and predicates on them. Vertices lie on a grid of 2^50 steps to the largest
// coordinate. Any other point is held as the lines and planes of vertices that make it (Attene, "Indirect Predicates
// for Geometric Constructions", 2020), with the grid cell that it lies in, which settles most questions.
#pragma once

#include "core/base/context.h"
#include "core/base/linear.h"
#include "core/base/map.h"

// Through three vertices. Where the last is NM_ALONG(axis), through the other two and parallel to that axis.
typedef struct nm_exact_plane {
    int32_t verts[3];
} nm_exact_plane;

#define NM_ALONG(axis) (-1 - (axis))

typedef enum __attribute__((packed)) nm_point_kind {
    NM_VERTEX,
    NM_LINE_AND_PLANE, // the line is the first two vertices of the first part
    NM_THREE_PLANES,
    NM_CENTROID, // of the three points of the first part
} nm_point_kind;

typedef struct nm_exact_point {
    int64_t cell[3]; // the coordinates, rounded down
    nm_exact_plane parts[3];
    int32_t next_in_cell;
    bool inexact[3];
    nm_point_kind kind;
} nm_exact_point;

// A counted object. Equal points have one number.
typedef struct nm_exact_points {
    nm_ctx *ctx;
    double step; // of the grid
    nm_exact_point *at;
    int count;
    nm_map by_cell;
} nm_exact_points;

// For coordinates no larger than `reach`.
NM_CHECKED nm_exact_points *nm_exact_points_new(nm_ctx *ctx, float reach);

// Each gives the point's number, or -1 on failure. Lines and planes must meet in one point.
NM_CHECKED int nm_add_vertex(nm_exact_points *points, nm_float3 position);
NM_CHECKED int nm_add_piercing(nm_exact_points *points, int from, int to, nm_exact_plane plane);
NM_CHECKED int nm_add_meeting(nm_exact_points *points, nm_exact_plane a, nm_exact_plane b, nm_exact_plane c);
nm_exact_point nm_centroid(const nm_exact_points *points, const int32_t corners[3]);

nm_float3 nm_rounded_point(const nm_exact_points *points, int point);

// Of any length. It is zero if the vertices lie on a line.
void nm_exact_normal(__int128 normal[3], const nm_exact_points *points, nm_exact_plane plane);

// These give -1, 0 or 1.

// Of a - b, along one axis; and by x, then y, then z, which orders the points of any line.
int nm_compare_along(const nm_exact_points *points, int axis, const nm_exact_point *a, const nm_exact_point *b);
int nm_compare_points(const nm_exact_points *points, int a, int b);
// Positive if the points turn anticlockwise, seen from the positive end of the axis. A centroid can only be the last,
// after two vertices.
int nm_turn_about(const nm_exact_points *points, int axis, const nm_exact_point *a, const nm_exact_point *b,
                  const nm_exact_point *c);
// Positive on the side from which the plane's vertices turn anticlockwise.
int nm_side_of(const nm_exact_points *points, nm_exact_plane plane, const nm_exact_point *point);

static inline int nm_turn_of(const nm_exact_points *points, int axis, int a, int b, int c) {
    return a == b || b == c || a == c ? 0 : nm_turn_about(points, axis, points->at + a, points->at + b, points->at + c);
}

static inline bool nm_plane_has(nm_exact_plane plane, int vert) {
    return plane.verts[0] == vert || plane.verts[1] == vert || plane.verts[2] == vert;
}

// The axis, or the corner of a triangle, that comes next.
static inline int nm_after(int i) {
    return i == 2 ? 0 : i + 1;
}

static inline int nm_before(int i) {
    return i == 0 ? 2 : i - 1;
}
