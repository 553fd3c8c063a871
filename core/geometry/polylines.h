// Measures runs of points in bulk. A run of distances or bisectors may span several curves: the caller replaces what
// lies at their ends.
#pragma once

#include "core/base/isa.h"
#include "core/base/linear.h"

// The length of the sum of a corner's directions below which it counts as sharp, as in Blender.
#define NM_SHARP_TURN 0.66276f
#define NM_SHORTEST_SEGMENT 1e-9f

typedef struct nm_polyline_loops {
    // From each of `count` points to the next.
    void (*distances)(float *out, const nm_float3 *points, int count);
    // At each of `count` points, between the one before and the one after. NaN at a sharp turn or a repeated point.
    void (*bisectors)(nm_float3 *out, const nm_float3 *points, int count);
    // Carries the first normal of each of NM_MAX_WIDTH curves along it, turning it as the tangent turns. None is empty.
    void (*transport)(nm_float3 *normals, const nm_float3 *tangents, const int32_t *offsets);
} nm_polyline_loops;

extern const nm_polyline_loops NM_ISA_VARIANTS(nm_polyline_loops_for);
