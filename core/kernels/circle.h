// Circles in space.
#pragma once

#include "core/base/linear.h"

typedef struct nm_circle {
    nm_float3 centre;
    nm_float3 start, quarter; // unit directions to the angle zero and to a quarter turn on
    float radius;
} nm_circle;

// The circle through three points. False if they lie on a line.
bool nm_fit_circle(nm_circle *out, nm_float3 a, nm_float3 b, nm_float3 c);

NM_CHECKED bool nm_place_on_circle(nm_ctx *ctx, nm_float3 *positions, int count, const nm_circle *circle,
                                   float first_angle, float step);
