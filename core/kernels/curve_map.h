// A function drawn as a Bézier curve through some points. As in Blender, it is read from a table of samples.
#pragma once

#include "core/base/linear.h"

enum { NM_CURVE_MAP_STEPS = 256 };

typedef enum nm_map_handles { NM_MAP_AUTO, NM_MAP_AUTO_CLAMPED, NM_MAP_VECTOR } nm_map_handles;

typedef struct nm_map_point {
    nm_float2 at;
    nm_map_handles handles;
} nm_map_point;

// The line that a curve follows past one of its ends. It is level if it has no direction.
typedef struct nm_map_end {
    nm_float2 at, outwards;
} nm_map_end;

typedef struct nm_curve_map {
    nm_map_end ends[2]; // of the table
    float steps_per_unit;
    float samples[NM_CURVE_MAP_STEPS + 1];
} nm_curve_map;

// One curve for a float, three for a vector, and for a colour three and then one for all channels.
typedef struct nm_curve_mapping {
    bool clips, extrapolates;
    nm_float2 clip_min, clip_max;
    nm_curve_map curves[];
} nm_curve_mapping;

// From at least one point.
NM_CHECKED bool nm_curve_map_build(nm_ctx *ctx, nm_curve_map *out, const nm_curve_mapping *mapping,
                                   const nm_map_point *points, int count);

// A line that is upright has to give some finite value.
static inline float nm_map_end_value(const nm_map_end *end, float x) {
    nm_float2 way = end->outwards;
    return end->at.y + (way.x == 0 ? way.y * 10000 : way.y * (x - end->at.x) / way.x);
}

static inline float nm_curve_map_value(const nm_curve_map *map, float x) {
    float place = (x - map->ends[0].at.x) * map->steps_per_unit;
    if (place < 0 || place > NM_CURVE_MAP_STEPS)
        return nm_map_end_value(&map->ends[x > map->ends[0].at.x], x);
    if (!(place < NM_CURVE_MAP_STEPS))
        return map->samples[isnan(place) ? 0 : NM_CURVE_MAP_STEPS];
    int step = (int)place;
    float fraction = place - (float)step;
    return (1 - fraction) * map->samples[step] + fraction * map->samples[step + 1];
}
