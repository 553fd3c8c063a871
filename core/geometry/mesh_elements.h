// Treats edges and faces alike.
#pragma once

#include "core/geometry/component.h"

typedef struct nm_vert_list {
    const int32_t *at;
    int count;
} nm_vert_list;

// The vertices of an edge or a face, borrowed.
static inline nm_vert_list nm_verts_of(const nm_mesh *mesh, nm_domain domain, int element) {
    if (domain == NM_EDGE)
        return (nm_vert_list){(const int32_t *)&mesh->edges[element], 2};
    int first = mesh->offsets[element];
    return (nm_vert_list){mesh->corner_verts + first, mesh->offsets[element + 1] - first};
}

static inline int32_t nm_other_vert(nm_int2 edge, int32_t vert) {
    return edge.x ^ edge.y ^ vert;
}
