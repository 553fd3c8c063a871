// Merges elements into their leaders, as clusters.h gives them. Leaders keep their order, and attributes take the mean.
#pragma once

#include "core/geometry/attributes.h"

// Edges that collapse go, and those that come to coincide become one. A face that meets itself is cut there into
// several, of which all but one go to the end, with default values. Faces of fewer than three corners go, as do
// repeats. Shares the mesh if nothing merges.
NM_CHECKED nm_mesh *nm_mesh_merged(nm_ctx *ctx, const nm_mesh *mesh, const int32_t *leaders);
// As in Blender, the points outside `selection` move to the front, and the materials are lost.
NM_CHECKED nm_points *nm_points_merged(nm_ctx *ctx, const nm_points *points, const int32_t *leaders,
                                       const nm_mask *selection);
