// Cuts a mesh into runs of faces whose surfaces are found apart. That bounds what OpenSubdiv allocates and how long it
// runs without a poll, and lets every core work.
#pragma once

#include "core/geometry/component.h"
#include "core/kernels/surface_patches.h"

// All that the patches depend on, beside the topology.
typedef struct nm_surface_shape {
    nm_surface_rules rules;
    const float *edge_sharpness, *vert_sharpness;
    int uv_count;
    const int32_t *uv_leaders; // map after map: for each corner, the last at its vertex that has the same UV
} nm_surface_shape;

// A counted object: its offsets are the first face of each run.
NM_CHECKED const nm_groups *nm_surface_runs(nm_ctx *ctx, const nm_mesh *mesh, const nm_surface_shape *shape);

// Like nm_surface_patches_of, for the faces from `begin` to before `end`.
NM_CHECKED bool nm_patches_of_run(nm_ctx *ctx, const nm_surface_patches **out, const nm_mesh *mesh,
                                  const nm_surface_shape *shape, int begin, int end);
