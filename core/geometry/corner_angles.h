// The angles of a mesh's corners, which weigh its faces in smooth normals.
#pragma once

#include "core/base/isa.h"
#include "core/geometry/component.h"
#include "core/geometry/scatter.h"

typedef struct nm_corner_block {
    int count;
    int32_t corners[NM_SCATTER_BLOCK];
    int32_t faces[NM_SCATTER_BLOCK];
    float angles[NM_SCATTER_BLOCK];
} nm_corner_block;

// Lists those of the corners [begin, end), one block at most, whose vertex is among `verts`.
typedef void nm_corner_measurer(nm_corner_block *out, const nm_mesh *mesh, int begin, int end, nm_key_range verts);
extern nm_corner_measurer NM_ISA_VARIANTS(nm_measure_corners);
