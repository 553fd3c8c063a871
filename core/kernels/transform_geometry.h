// Moves geometry. Mirroring reorders nothing, so it turns faces inside out, as in Blender.
#pragma once

#include "core/geometry/geometry.h"

// The caller alone owns what these change. Bézier handles and free custom normals move along; instanced geometry does
// not, since its instances do.
NM_CHECKED bool nm_transform_component(nm_ctx *ctx, nm_component *component, const nm_mat4 *transform);
NM_CHECKED bool nm_transform_geometry(nm_ctx *ctx, nm_geometry *geometry, const nm_mat4 *transform);
NM_CHECKED bool nm_translate_geometry(nm_ctx *ctx, nm_geometry *geometry, nm_float3 translation);
// The positions alone, of anything but instances.
NM_CHECKED bool nm_shift_positions(nm_ctx *ctx, nm_component *component, nm_float3 offset);

// The serial loops behind them. `out` may be `source`. Like Blender's, they leave vectors as they are under a transform
// within 1e-6 of the identity.
typedef void nm_vector_transformer(nm_float3 *out, const nm_float3 *source, int count, const nm_mat4 *transform);
nm_vector_transformer nm_transform_points;
nm_vector_transformer nm_transform_normals;
