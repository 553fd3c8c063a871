// The mesh of what the outlines in a triangulated plane enclose.
#pragma once

#include "core/kernels/fill.h"
#include "core/kernels/plane.h"

// Spoils the plane.
NM_CHECKED nm_mesh *nm_mesh_of_regions(nm_plane *plane, nm_fill_options options);
