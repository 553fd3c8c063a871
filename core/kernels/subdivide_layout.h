// Where the elements of a subdivided mesh go, in Blender's order. The old vertices come first, then the vertices and
// edges along each old edge, then those within each face.
//
// A quad is one square patch of cells. Any other face has a patch of half the size at each corner, with x along the
// corner's edge and y back along the edge before it.
#pragma once

#include "core/geometry/mesh_topology.h"

typedef struct nm_patch {
    const nm_mesh *mesh;
    int segments;              // of an old edge
    int size;                  // cells along a side
    int first_corner, corners; // of the face
    int own, previous;         // this patch and the one before it, counted within the face
    int verts, edges, cells;   // the first of each within the face
} nm_patch;

static inline bool nm_patch_is_quad(const nm_patch *p) {
    return p->corners == 4;
}

// The first patch of a face.
static inline nm_patch nm_patch_of(const nm_mesh *mesh, int segments, int face) {
    int half = segments / 2, first = mesh->offsets[face], corners = mesh->offsets[face + 1] - first;
    return (nm_patch){mesh,
                      segments,
                      corners == 4 ? segments : half,
                      first,
                      corners,
                      .previous = corners - 1,
                      .verts = mesh->size[NM_POINT] + mesh->size[NM_EDGE] * (segments - 1) + face +
                               first * half * (half - 1),
                      .edges = mesh->size[NM_EDGE] * segments + first * half * (segments - 1),
                      .cells = first * half * half};
}

// False after the last.
static inline bool nm_patch_advance(nm_patch *p) {
    p->previous = p->own++;
    return !nm_patch_is_quad(p) && p->own < p->corners;
}

NM_INLINE int nm_vert_on_edge(const nm_mesh *mesh, int segments, int edge, int step) {
    if (step == 0 || step == segments)
        return step == 0 ? mesh->edges[edge].x : mesh->edges[edge].y;
    return mesh->size[NM_POINT] + edge * (segments - 1) + step - 1;
}

NM_INLINE bool nm_runs_along_edge(const nm_patch *p, int corner) {
    return p->mesh->edges[p->mesh->corner_edges[corner]].x == p->mesh->corner_verts[corner];
}

// The vertex so many steps along a side of the face.
NM_INLINE int nm_rim_vert(const nm_patch *p, int side, int step) {
    int corner = p->first_corner + side;
    return nm_vert_on_edge(p->mesh, p->segments, p->mesh->corner_edges[corner],
                           nm_runs_along_edge(p, corner) ? step : p->segments - step);
}

NM_INLINE int nm_patch_vert(const nm_patch *p, int x, int y) {
    if (y == 0 || x == 0)
        return y == 0 ? nm_rim_vert(p, p->own, x) : nm_rim_vert(p, p->previous, p->segments - y);
    if (x == p->segments || y == p->segments)
        return x == p->segments ? nm_rim_vert(p, 1, y) : nm_rim_vert(p, 2, p->segments - x);
    int size = p->size;
    if (nm_patch_is_quad(p))
        return p->verts + (y - 1) * (size - 1) + x - 1;
    if (y < size)
        return p->verts + (p->own * (size - 1) + y - 1) * size + x;
    return x == size ? p->verts : p->verts + (p->previous * (size - 1) + x) * size;
}

// The cell that starts at (x, y): first those that touch no old edge, then the others along each edge in turn.
NM_INLINE int nm_patch_cell(const nm_patch *p, int x, int y) {
    int last = p->size - 1;
    if (nm_patch_is_quad(p)) {
        int rim = p->cells + (last - 1) * (last - 1);
        if (y == 0 || x == last)
            return rim + x + y;
        return y == last || x == 0 ? rim + 4 * last - x - y : p->cells + (y - 1) * (last - 1) + x - 1;
    }
    if (x == 0 || y == 0)
        return p->cells + p->corners * last * last + p->own * (2 * last + 1) + (y == 0 ? x : last + y);
    if (y < last)
        return p->cells + (p->own * (last - 1) + y - 1) * last + x - 1;
    if (x < last)
        return p->cells + (p->corners * last + p->previous) * (last - 1) + x - 1;
    return p->cells + p->corners * (last * last - 1) + p->own;
}

// Whether this patch is the one to give the vertex its value, which it never is for an old vertex.
NM_INLINE bool nm_patch_owns_new_vert(const nm_patch *p, const int32_t *edge_corners, int x, int y) {
    bool left = x == 0, right = x == p->segments, bottom = y == 0, top = y == p->segments;
    if (((left || right) && (bottom || top)) || (y == p->size && !top && (x < y || p->own > 0)))
        return false;
    if (!(left || right || bottom || top))
        return true;
    int corner = p->first_corner + (bottom ? p->own : left ? p->previous : right ? 1 : 2);
    return edge_corners[p->mesh->corner_edges[corner]] == corner;
}

// The first corner of each vertex or edge, or -1 for one that no face has.
NM_CHECKED const int32_t *nm_first_corners(nm_ctx *ctx, const nm_mesh *mesh, nm_domain domain);

// The subdivided mesh without attributes, and with its positions left to fill.
NM_CHECKED nm_mesh *nm_subdivide_topology(nm_ctx *ctx, const nm_mesh *mesh, int segments);
// Blends the attributes of the result, positions included, but for those named in `skip`, which may be NULL.
NM_CHECKED bool nm_subdivide_attributes(nm_ctx *ctx, nm_mesh *result, const nm_mesh *mesh, int segments,
                                        const char *const *skip);

// For a parallel loop over the old faces.
static inline int nm_subdivision_grain(int segments) {
    return 1 + 8192 / (segments * segments);
}
