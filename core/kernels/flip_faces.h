#pragma once

#include "core/geometry/attributes.h"

// Reverses the chosen faces of a mesh that the caller alone owns. Each keeps its first corner, and corner attributes
// stay with their vertex.
NM_CHECKED bool nm_flip_faces(nm_ctx *ctx, nm_mesh *mesh, const nm_mask *faces);
