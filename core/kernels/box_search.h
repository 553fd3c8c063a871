// Searches in trees of boxes. Every array is a lane of a field: padded to whole vectors, whose padding may be written.
#pragma once

#include "core/base/isa.h"
#include "core/kernels/uv_index.h"

typedef struct nm_nearest_queries {
    int count;
    const float *const *from; // x, y and z
    const int32_t *group_ids;
    // The nearest so far, which a search replaces only with a nearer one.
    int32_t *elements;
    float *const *positions;
    float *squared_distances;
    int32_t *has_group; // set where the forest has the query's group
} nm_nearest_queries;

typedef struct nm_rays {
    int count;
    const float *const *origins, *const *directions;
    const float *lengths;
    // A miss gives triangle -1, the ray's length, and zeros.
    int32_t *triangles;
    float *const *positions, *const *normals;
    float *distances;
} nm_rays;

// Triangles in the plane of x and y.
typedef struct nm_plane_queries {
    int count;
    const float *const *at;
    int32_t *triangles; // -1 outside all of them, or well inside several
    float *const *weights;
} nm_plane_queries;

// Each polls `ctx`, unless it is NULL. Cut short, it still leaves valid indices.
typedef struct nm_box_searches {
    void (*find_nearest)(nm_ctx *ctx, const nm_box_forest *forest, const nm_nearest_queries *queries);
    // This one needs triangles, all in group 0.
    void (*cast_rays)(nm_ctx *ctx, const nm_box_forest *forest, const nm_rays *rays);
    void (*find_containing)(nm_ctx *ctx, const nm_uv_index *index, const nm_plane_queries *queries);
} nm_box_searches;

extern const nm_box_searches NM_ISA_VARIANTS(nm_box_searches_for);

static inline const nm_box_searches *nm_box_search(void) {
    return NM_DISPATCH(nm_box_searches_for);
}
