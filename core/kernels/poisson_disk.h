// Thins points out by dart throwing (Cook, "Stochastic Sampling in Computer Graphics", 1986).
#pragma once

#include "core/base/context.h"
#include "core/base/linear.h"

// In order, keeps each point that lies farther than `distance`, which is positive, from all that were kept before it.
NM_CHECKED bool nm_keep_spaced_points(nm_ctx *ctx, bool *kept, const nm_float3 *points, int count, float distance);
