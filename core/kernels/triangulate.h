// Cuts faces into triangles, as Triangulate does.
#pragma once

#include "core/geometry/attributes.h"

typedef enum nm_quad_method {
    NM_QUAD_BEAUTY,
    NM_QUAD_FIXED,
    NM_QUAD_ALTERNATE,
    NM_QUAD_SHORTEST,
    NM_QUAD_LONGEST,
} nm_quad_method;

typedef enum nm_ngon_method { NM_NGON_BEAUTY, NM_NGON_CLIP } nm_ngon_method;

// The triangles of the n-gons come first, then those of the quads, then the other faces. New edges follow the old ones.
// Gives the mesh itself if nothing is cut.
NM_CHECKED nm_mesh *nm_triangulate(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces, nm_quad_method quads,
                                   nm_ngon_method ngons);
