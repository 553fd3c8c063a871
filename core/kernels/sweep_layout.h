// Where the elements of a swept mesh lie, for the files that fill them in.
//
// One profile along one path is a tube, with a ring of vertices at each evaluated point of the path. Its edges along
// the path come first, a strand for each point of the profile, and then those of its rings. Its caps follow its quads.
#pragma once

#include "core/geometry/curves.h"

// An evaluated curve.
typedef struct nm_polyline {
    int index;
    int first, points, segments;
    bool cyclic;
} nm_polyline;

typedef struct nm_mesh_counts {
    int verts, edges, faces, corners;
} nm_mesh_counts;

typedef struct nm_tube {
    nm_polyline path, profile;
    nm_mesh_counts first;
    bool has_caps;
} nm_tube;

typedef struct nm_sweep_side {
    const nm_curves *curves; // NULL for the profile that is one point
    const int32_t *offsets;  // of evaluated points
    const bool *cyclic;
    int count;
} nm_sweep_side;

// A counted object.
typedef struct nm_sweep_layout {
    nm_sweep_side paths, profiles;
    bool fill_caps;
    nm_mesh_counts starts[]; // for each path, and the totals
} nm_sweep_layout;

// Borrows the curves. Fails if the mesh would be too large.
NM_CHECKED nm_sweep_layout *nm_sweep_layout_new(nm_ctx *ctx, const nm_curves *paths, const nm_curves *profiles,
                                                bool fill_caps);

// Visits every ring of every tube once, in parallel: those from `begin` to `end`, counted from the tube's first.
typedef void nm_tube_visitor(const void *data, const nm_tube *tube, int begin, int end);
NM_CHECKED bool nm_visit_tubes(nm_ctx *ctx, const nm_sweep_layout *layout, nm_tube_visitor *visit, const void *data);

static inline int nm_ring_vert(const nm_tube *tube, int ring) {
    return tube->first.verts + ring * tube->profile.points;
}

static inline int nm_ring_edge(const nm_tube *tube, int ring) {
    return tube->first.edges + tube->profile.points * tube->path.segments + ring * tube->profile.segments;
}

// The edge from a ring to the next, at a point of the profile.
static inline int nm_strand_edge(const nm_tube *tube, int ring, int point) {
    return tube->first.edges + point * tube->path.segments + ring;
}

// The first face from a ring to the next. After the last segment come the caps.
static inline int nm_ring_face(const nm_tube *tube, int ring) {
    return tube->first.faces + ring * tube->profile.segments;
}

// Sharpens caps and the corners of Bézier profiles, and carries over the attributes of both sides.
NM_CHECKED bool nm_sweep_attributes(nm_ctx *ctx, nm_mesh *mesh, const nm_sweep_layout *layout);
