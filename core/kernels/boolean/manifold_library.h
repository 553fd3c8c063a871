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

typedef enum nm_manifold_outcome {
    NM_MANIFOLD_DONE,
    NM_MANIFOLD_STOPPED, // by the context
    NM_MANIFOLD_NOT_CLOSED,
    NM_MANIFOLD_NO_MEMORY,
    NM_MANIFOLD_FAILED,
} nm_manifold_outcome;

// The arrays of `result` are counted, and the caller's to release on failure too. `at_fault` is set to the solid that
// is not closed.
nm_manifold_outcome nm_run_manifold(nm_ctx *ctx, nm_solid *result, int *at_fault, const nm_manifold_task *task);
