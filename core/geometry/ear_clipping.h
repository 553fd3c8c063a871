// Triangulates a polygon in the plane by cutting off ears (Meisters, "Polygons Have Ears", 1975).
#pragma once

#include "core/base/context.h"
#include "core/base/linear.h"

// Writes count - 2 triangles, as indices into `points`, which run clockwise. Any outline gives that many, even one that
// crosses itself.
NM_CHECKED bool nm_clip_ears(nm_ctx *ctx, nm_int3 *triangles, const nm_float2 *points, int count);
