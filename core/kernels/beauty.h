// Chooses the diagonals that give triangles the most area for their perimeter.
#pragma once

#include "core/base/context.h"
#include "core/base/linear.h"

// Whether a quad is better cut from its second corner to its fourth than from its first to its third.
bool nm_prefers_second_diagonal(const nm_float3 corners[4]);

// Flips diagonals among the count - 2 triangles that nm_clip_ears gave for these points, the best flip first.
NM_CHECKED bool nm_beautify(nm_ctx *ctx, nm_int3 *triangles, const nm_float2 *points, int count);
