// The constrained Delaunay triangulation of points in the plane.
#pragma once

#include "core/kernels/plane.h"

// Triangulates a plane that has no edges yet. `sorted` lists distinct points, by x and then by y.
NM_CHECKED bool nm_plane_triangulate(nm_plane *plane, const int32_t *sorted, int count);

// Makes a closed outline of edges through these points, and counts it in their `passes`. Where it crosses an outline,
// a point is added.
NM_CHECKED bool nm_plane_add_outline(nm_plane *plane, const int32_t *points, int count);
