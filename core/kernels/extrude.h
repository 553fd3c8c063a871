// Extrusion. Each result starts with the elements of the mesh at their old indices; the new ones follow in Blender's
// order. Selections are not empty.
#pragma once

#include "core/geometry/attributes.h"

// How far each selected element moves: a vector times a float. Borrows both columns.
typedef struct nm_displacement {
    nm_column vector, scale;
} nm_displacement;

// Adds a vertex and then an edge to it for each selected vertex.
NM_CHECKED nm_mesh *nm_extrude_verts(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *verts, nm_displacement by);
// Adds a quad for each selected edge. The copies of those edges come last of all.
NM_CHECKED nm_mesh *nm_extrude_edges(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges, nm_displacement by);
// These two move the selected faces, and add the quads that join them to where they were.
NM_CHECKED nm_mesh *nm_extrude_faces(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces, nm_displacement by);
NM_CHECKED nm_mesh *nm_extrude_regions(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces, nm_displacement by);
