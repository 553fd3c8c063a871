// Random places on a mesh's faces, and the values of the mesh there.
#pragma once

#include "core/geometry/component.h"

// A counted object that owns its arrays.
typedef struct nm_surface_samples {
    int count;
    int32_t *triangles; // among nm_corner_triangles
    nm_float3 *weights; // barycentric
    nm_float3 *positions;
} nm_surface_samples;

// `density` samples to a unit of area, times the mean of each triangle's corners in `factors` (may be NULL).
// Each triangle draws from a random sequence of its own, so changing one moves no sample on another.
NM_CHECKED nm_surface_samples *nm_sample_surface(nm_ctx *ctx, const nm_mesh *mesh, float density, const float *factors,
                                                 uint32_t seed);

// Clears each flag in `kept`, unless the sample wins a draw whose odds are `odds`, on corners, at its place.
NM_CHECKED bool nm_draw_samples(nm_ctx *ctx, bool *kept, const nm_surface_samples *samples, const nm_mesh *mesh,
                                const float *odds);

// From the back, fills the place of each sample that is not kept with the last.
NM_CHECKED bool nm_drop_samples(nm_ctx *ctx, nm_surface_samples *samples, const bool *kept);

// Values on points, faces or corners, at each sample.
NM_CHECKED void *nm_values_at_samples(nm_ctx *ctx, const nm_surface_samples *samples, const nm_mesh *mesh,
                                      nm_domain domain, nm_type type, const void *values);

// Ids that stay with their samples as the density changes.
NM_CHECKED int32_t *nm_sample_ids(nm_ctx *ctx, const nm_surface_samples *samples);
