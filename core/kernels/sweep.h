// Sweeps profile curves along path curves to make a mesh.
#pragma once

#include "core/geometry/curves.h"

typedef struct nm_sweep_options {
    const nm_curves *profiles; // NULL turns each path into a chain of edges
    nm_column scales;          // a float for each control point of the paths; read only with profiles
    bool fill_caps;
} nm_sweep_options;

// Every profile along the first path, then along the second, and so on. Vertices get the attributes of both.
NM_CHECKED nm_mesh *nm_sweep_curves(nm_ctx *ctx, const nm_curves *paths, const nm_sweep_options *options);
