// Turns one kind of component into another. As in Blender, materials stay behind, and so does an attribute that is
// built in on the new kind with another domain or type.
#pragma once

#include "core/geometry/attributes.h"

// A poly curve through each group of a mesh's vertices or a cloud's points, whose offsets are a counted array. Those
// from `first_cyclic` on are closed. Attributes of every domain come by way of the vertices.
NM_CHECKED nm_curves *nm_curves_through(nm_ctx *ctx, const nm_component *source, nm_groups chains, int first_cyclic);

// A cyclic poly curve around each chosen face.
NM_CHECKED nm_curves *nm_curves_around_faces(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces);

NM_CHECKED nm_mesh *nm_verts_at_points(nm_ctx *ctx, const nm_points *points, const nm_mask *chosen);
