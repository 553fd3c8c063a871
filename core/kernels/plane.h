// A subdivision of the plane, as half-edges. Halves 2e and 2e + 1 are the two sides of edge e, each with its face on
// its left. Edges and faces are numbered as they are made, and keep that order, which is the one in which Blender lists
// them.
#pragma once

#include "core/base/context.h"
#include "core/kernels/predicates.h"

enum { NM_PLANE_NONE = -1, NM_PLANE_OUTSIDE = -1 };

typedef struct nm_half_edge {
    int32_t next, previous; // round its face
    int32_t origin;         // NM_PLANE_NONE once it is deleted
    int32_t face;           // the edge that made the face, or NM_PLANE_OUTSIDE
    int32_t passes;         // how many outlines run along it, in its direction
} nm_half_edge;

typedef struct nm_plane {
    nm_ctx *ctx;
    nm_double2 *points;
    int32_t *leaving; // a half-edge from each point, or NM_PLANE_NONE
    int point_count;
    nm_half_edge *halves;
    int half_count, half_capacity;
    int compacted_halves; // how many the last compaction left
    bool snaps;           // an outline goes through any point that only rounding keeps off it, which Blender's do not
    bool went_astray;     // rounding has kept an outline from going straight to its next point
} nm_plane;

static inline double nm_squared_gap(nm_double2 a, nm_double2 b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

// With room for `points` points, which the caller adds.
NM_CHECKED nm_plane *nm_plane_new(nm_ctx *ctx, int points);

static inline int nm_plane_add_point(nm_plane *plane, nm_double2 point) {
    plane->points[plane->point_count] = point;
    plane->leaving[plane->point_count] = NM_PLANE_NONE;
    return plane->point_count++;
}

static inline int nm_plane_target(const nm_plane *plane, int half) {
    return plane->halves[half ^ 1].origin;
}

static inline nm_double2 nm_plane_start(const nm_plane *plane, int half) {
    return plane->points[plane->halves[half].origin];
}

static inline nm_double2 nm_plane_end(const nm_plane *plane, int half) {
    return nm_plane_start(plane, half ^ 1);
}

// The next half-edge from the same point, anticlockwise.
static inline int nm_plane_turn(const nm_plane *plane, int half) {
    return plane->halves[half].previous ^ 1;
}

static inline bool nm_plane_is_outline(const nm_plane *plane, int half) {
    return plane->halves[half].passes || plane->halves[half ^ 1].passes;
}

// Visit the half-edges of a face, or those that leave a point, from `first` on.
#define NM_EACH_OF_FACE(half, plane, first)                                                                            \
    for (int half = (first), half##_end = (half); (half) >= 0;                                                         \
         (half) = (plane)->halves[half].next == half##_end ? -1 : (plane)->halves[half].next)
#define NM_EACH_OF_POINT(half, plane, first)                                                                           \
    for (int half = (first), half##_end = (half); (half) >= 0;                                                         \
         (half) = nm_plane_turn(plane, half) == half##_end ? -1 : nm_plane_turn(plane, half))

// Each of the next three adds an edge, and needs room for it.
NM_CHECKED bool nm_plane_reserve(nm_plane *plane, int64_t edges);
// Between two points, and linked to nothing else.
int nm_plane_add_edge(nm_plane *plane, int from, int to);
// From the origin of one half-edge to that of another, which lies on another boundary of the same face.
int nm_plane_bridge(nm_plane *plane, int from, int to);
// The same within one boundary. The part on the left becomes a new face.
int nm_plane_divide(nm_plane *plane, int from, int to);

// The half-edge now ends at the new point, and a new edge covers the rest.
NM_CHECKED bool nm_plane_split_edge(nm_plane *plane, int half, nm_double2 point);
// Its face takes over the one on its other side, unless that is the outside.
void nm_plane_delete_edge(nm_plane *plane, int half);

// Closes the gaps that deleted edges have left from the half-edge `first` on, which no earlier one may be linked to.
// The half-edges in `held` get their new numbers.
NM_CHECKED bool nm_plane_compact(nm_plane *plane, int first, int *held, int held_count);
