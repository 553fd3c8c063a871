// A flat-shaded mesh with a vertex for each corner. Such files are the largest, so each face is read once and all that
// it gives is written at once.
#pragma once

#include "core/base/isa.h"
#include "proto/gltf/primitive.h"

typedef struct nm_gltf_facets {
    nm_gltf *gltf;
    const nm_mesh *mesh;
    nm_float3 *positions, *normals; // of the corners, encoded
    nm_int3 *triangles;             // NULL if the faces are triangles already
    nm_gltf_box *boxes;             // of each range of faces
} nm_gltf_facets;

enum { NM_GLTF_FACET_GRAIN = 4096 };

// A task over the faces of an nm_gltf_facets.
typedef void nm_gltf_facet_filler(void *facets, int begin, int end);
extern nm_gltf_facet_filler NM_ISA_VARIANTS(nm_gltf_fill_facets);

NM_CHECKED bool nm_gltf_add_facets(nm_gltf *gltf, const nm_mesh *mesh, int material);
