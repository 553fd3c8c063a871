// Geometry as a single mesh, which is all that most files hold.
#pragma once

#include "core/geometry/geometry.h"

// Instances are realised, and the faces of mirrored ones keep their sides. Curves become edges through their evaluated
// points, and points become vertices.
NM_CHECKED nm_mesh *nm_as_one_mesh(nm_ctx *ctx, const nm_geometry *geometry);

// The meshes end to end. There may be none, and any may be empty.
NM_CHECKED nm_mesh *nm_join_meshes(nm_ctx *ctx, nm_mesh *const *meshes, int count);

// The edges that are in no face.
NM_CHECKED bool nm_loose_edges(nm_ctx *ctx, nm_mask *out, const nm_mesh *mesh);
