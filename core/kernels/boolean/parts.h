// The stages of a boolean. A solver turns the operands' triangles into the fragments that are kept; those are joined
// into polygons, which get the attributes of the faces that they came from.
//
// The exact solver follows Zhou, Grinspun, Zorin and Jacobson, "Mesh Arrangements for Solid Geometry", 2016: it cuts
// all triangles along each other, then keeps what parts the inside from the outside, by winding numbers.
#pragma once

#include "core/kernels/boolean/boolean.h"
#include "core/kernels/boolean/exact_points.h"
#include "core/kernels/box_tree.h"

// What the side of a fragment lies on, if not an edge of the operands. Where several apply, the lowest counts.
enum { NM_ON_CUT = INT32_MAX - 1, NM_ON_NOTHING = INT32_MAX };

typedef struct nm_operand_triangle {
    nm_exact_plane plane; // its corners, as points
    int32_t edges[3];     // from each corner to the next
    int32_t face;
    int32_t operand;
    int8_t axis;      // the one nearest to its normal
    int8_t facing[3]; // the signs of its normal; all zero if it has no area
} nm_operand_triangle;

// A triangle within one of the operands' faces.
typedef struct nm_fragment {
    int32_t points[3];
    int32_t edges[3];
    int32_t triangle; // of the operands; under Manifold, any of the same face
    bool is_cut[3];   // another triangle meets this side; only until the fragments are selected
} nm_fragment;

// A counted object that owns its arrays.
typedef struct nm_boolean {
    nm_ctx *ctx;
    nm_boolean_options options;
    const nm_mesh *mesh; // the operands, end to end
    int operand_count;
    int32_t *first_verts, *first_faces; // of each operand, and the totals
    int32_t *face_operands;

    nm_exact_points *points;
    int32_t *vert_points;
    int32_t *point_verts; // the first vertex at each of the first `vertex_points` points
    int vertex_points;

    nm_operand_triangle *triangles;
    int triangle_count;
    const nm_box_forest *boxes;
    nm_box_tree tree; // their only one

    nm_fragment *fragments; // in the order of their faces
    int fragment_count;
    int32_t *point_order;  // under Manifold, whose order of vertices Blender keeps
    bool *points_on_edges; // of the operands, whether or not those are kept; not under Manifold
} nm_boolean;

// With the result's material slots.
NM_CHECKED nm_mesh *nm_join_operands(nm_ctx *ctx, const nm_mesh **operands, int count,
                                     const nm_boolean_options *options);
// Has triangles but no fragments yet, unless it finds a fault.
NM_CHECKED nm_boolean *nm_boolean_new(nm_ctx *ctx, nm_boolean_complaint *complaint, const nm_mesh **operands, int count,
                                      const nm_boolean_options *options);

// Over its triangles, of which it has some.
NM_CHECKED bool nm_build_boxes(nm_boolean *job);

static inline bool nm_has_area(const nm_operand_triangle *triangle) {
    return triangle->facing[triangle->axis] != 0;
}

static inline int nm_fragment_face(const nm_boolean *job, int fragment) {
    return job->triangles[job->fragments[fragment].triangle].face;
}

// Side 3f + i of the fragments runs from corner i of fragment f to the next.
static inline int nm_side_start(const nm_boolean *job, int side) {
    return job->fragments[side / 3].points[side % 3];
}

static inline int nm_side_end(const nm_boolean *job, int side) {
    return job->fragments[side / 3].points[nm_after(side % 3)];
}

NM_CHECKED bool nm_add_fragment(nm_boolean *job, nm_fragment fragment);
// For each side, the first that joins the same points.
NM_CHECKED int32_t *nm_first_equal_sides(const nm_boolean *job);

// Where another triangle meets this one: a segment, or a point if both ends are the same.
typedef struct nm_cut {
    int32_t triangle;
    int32_t from, to;
    nm_exact_plane plane; // holds the segment, and is not the triangle's
    bool crosses;         // the other triangle lies in another plane
} nm_cut;

// Between operands, or with `self_intersection` between all triangles. Returns a counted array.
NM_CHECKED nm_cut *nm_find_cuts(nm_boolean *job, int *count);
// An operand that passes through itself, or -1.
NM_CHECKED bool nm_find_self_crossing(nm_boolean *job, int *operand);
// Adds the fragments of every triangle that has area.
NM_CHECKED bool nm_split_triangles(nm_boolean *job, const nm_cut *cuts, int count);

// Both drop the fragments that are no part of the result, and turn round those that face inwards.
NM_CHECKED bool nm_select_by_winding(nm_boolean *job);
NM_CHECKED bool nm_select_by_rays(nm_boolean *job);

// Adds the fragments of the result, unless it finds a fault.
NM_CHECKED bool nm_solve_with_manifold(nm_boolean *job, nm_boolean_complaint *complaint);

// A counted object that owns its arrays.
typedef struct nm_polygons {
    int count;
    int32_t *offsets;
    int32_t *faces;
    int32_t *points; // at each corner,
    int32_t *edges;  // and what lies between it and the next
} nm_polygons;

NM_CHECKED nm_polygons *nm_join_fragments(const nm_boolean *job);
NM_CHECKED nm_mesh *nm_boolean_result(const nm_boolean *job, const nm_polygons *polygons);
