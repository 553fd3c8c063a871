// Carries curves along with the mesh that they grow on.
#pragma once

#include "core/geometry/scene.h"

// Each curve moves rigidly with the place that its `surface_uv_coordinate` has on the surface, whose two meshes exist.
// `placement` is the world matrix of the curves. Those with no one such place stay, and are counted in `adrift`.
NM_CHECKED bool nm_deform_on_surface(nm_ctx *ctx, nm_curves *curves, int *adrift, const nm_surface *surface,
                                     const nm_mat4 *placement);
