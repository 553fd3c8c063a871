// The Manifold library, behind plain C. It lets no exception out.
#pragma once

#include "core/base/context.h"

typedef struct nm_solid {
    const float *positions;   // three for each vertex
    const uint32_t *corners;  // three vertices for each triangle
    const uint32_t *face_ids; // one for each triangle
    int64_t vert_count, triangle_count;
} nm_solid;

typedef enum nm_manifold_operation {
    NM_MANIFOLD_INTERSECT,
    NM_MANIFOLD_UNION,
    NM_MANIFOLD_DIFFERENCE,
    NM_MANIFOLD_TRIM, // keeps what lies of the first solid in front of the first triangle of the second
} nm_manifold_operation;

typedef struct nm_manifold_task {
    nm_manifold_operation operation;
    const nm_solid *solids;
    int count;
} nm_manifold_task;

// The arrays of `result` are counted, and the caller's to release on failure too. `open_solid` is set to -1, or to one
// that is not closed, and then there is no result.
bool nm_run_manifold(nm_ctx *ctx, nm_solid *result, int *open_solid, const nm_manifold_task *task);
