#include "core/kernels/curve_map.h"

#include "core/base/context.h"

#include <float.h>

// Each segment becomes a polyline of this many points, which the table then samples.
enum { SEGMENT_POINTS = 32 };

// In the plane z = 0.
typedef struct knot {
    nm_float3 left, at, right;
} knot;

static nm_float3 point_at(const nm_map_point *points, int index) {
    return (nm_float3){points[index].at.x, points[index].at.y, 0};
}

static float length_or_one(nm_float3 a) {
    float length = nm_length(a);
    return length == 0 ? 1 : length;
}

// Level at a peak or a valley, and otherwise not past the neighbours.
static void prevent_overshoot(knot *k, float before, float after) {
    if ((before <= k->at.y && after <= k->at.y) || (before >= k->at.y && after >= k->at.y)) {
        k->left.y = k->right.y = k->at.y;
    } else if (before < after) {
        k->left.y = NM_MAX(k->left.y, before);
        k->right.y = NM_MIN(k->right.y, after);
    } else {
        k->left.y = NM_MIN(k->left.y, before);
        k->right.y = NM_MAX(k->right.y, after);
    }
}

// An end's missing neighbour is the mirror image of its other one.
static knot knot_at(const nm_map_point *points, int count, int index) {
    nm_float3 at = point_at(points, index);
    bool is_first = index == 0, is_last = index == count - 1;
    nm_float3 before = is_first ? nm_sub(nm_scale(at, 2), point_at(points, 1)) : point_at(points, index - 1);
    nm_float3 after = is_last ? nm_sub(nm_scale(at, 2), before) : point_at(points, index + 1);
    nm_float3 in = nm_sub(at, before), out = nm_sub(after, at);
    if (points[index].handles == NM_MAP_VECTOR)
        return (knot){nm_add(at, nm_scale(in, -1.f / 3)), at, nm_add(at, nm_scale(out, 1.f / 3))};
    float in_length = length_or_one(in), out_length = length_or_one(out);
    nm_float3 tangent = nm_add(nm_divide(out, out_length), nm_divide(in, in_length));
    float divisor = nm_length(tangent) * 2.5614f; // as for automatic handles in space
    if (divisor == 0)                             // Blender then leaves the handles at the origin
        return (knot){.at = at};
    knot k = {nm_sub(at, nm_scale(tangent, in_length / divisor)), at,
              nm_add(at, nm_scale(tangent, out_length / divisor))};
    if (points[index].handles == NM_MAP_AUTO_CLAMPED && !is_first && !is_last)
        prevent_overshoot(&k, before.y, after.y);
    return k;
}

// Turns an end's handles towards its neighbour's, but not backwards.
static void aim_end(nm_float3 *inner, nm_float3 *outer, nm_float3 at, nm_float3 target, float forwards) {
    nm_float3 way = nm_sub(target, at);
    way.x = way.x * forwards < 0 ? 0 : way.x;
    if (nm_length(way) <= FLT_EPSILON)
        return;
    way = nm_scale(way, nm_distance(at, *inner) / nm_length(way));
    *inner = nm_add(at, way);
    *outer = nm_sub(at, way);
}

// Handles that together reach further than their segment would make it double back.
static void shorten_handles(knot *from, knot *to) {
    nm_float3 first = nm_sub(from->at, from->right), second = nm_sub(to->at, to->left);
    float span = to->at.x - from->at.x, reach = fabsf(first.x) + fabsf(second.x);
    if (reach == 0 || reach <= span)
        return;
    from->right = nm_sub(from->at, nm_scale(first, span / reach));
    to->left = nm_sub(to->at, nm_scale(second, span / reach));
}

// By forward differences.
static void flatten(nm_float3 *out, const knot *from, const knot *to) {
    const float steps = SEGMENT_POINTS - 1;
    nm_float3 a = from->at, b = from->right, c = to->left, d = to->at;
    nm_float3 linear = nm_divide(nm_scale(nm_sub(b, a), 3), steps);
    nm_float3 square = nm_divide(nm_scale(nm_add(nm_sub(a, nm_scale(b, 2)), c), 3), steps * steps);
    nm_float3 cube = nm_divide(nm_add(nm_sub(d, a), nm_scale(nm_sub(b, c), 3)), steps * steps * steps);
    nm_float3 third = nm_scale(cube, 6), second = nm_add(nm_scale(square, 2), third);
    nm_float3 first = nm_add(nm_add(linear, square), cube);
    for (int i = 0; i < SEGMENT_POINTS; i++) {
        out[i] = a;
        a = nm_add(a, first);
        first = nm_add(first, second);
        second = nm_add(second, third);
    }
}

static nm_map_end end_of(const nm_curve_mapping *mapping, nm_float3 at, nm_float3 outer_handle) {
    nm_float3 way = nm_sub(outer_handle, at);
    way = mapping->extrapolates ? nm_divide(way, nm_length(way)) : (nm_float3){0};
    return (nm_map_end){{at.x, at.y}, {way.x, way.y}};
}

static void sample_polyline(nm_curve_map *map, float low, float step, const nm_float3 *line, int count) {
    const nm_float3 *next = line, *last = line + count - 1;
    for (int i = 0; i <= NM_CURVE_MAP_STEPS; i++) {
        float x = low + step * (float)i;
        while (next < last && x >= next->x)
            next++;
        if (next == line || (next == last && x >= last->x)) {
            map->samples[i] = fabsf(x - next->x) <= 1e-6f ? next->y : nm_map_end_value(&map->ends[x > line->x], x);
            continue;
        }
        float span = next->x - next[-1].x, back = span > FLT_EPSILON ? (next->x - x) / span : 0;
        map->samples[i] = back * next[-1].y + (1 - back) * next->y;
    }
}

static bool fill_table(nm_ctx *ctx, nm_curve_map *out, const nm_curve_mapping *mapping, const nm_map_point *points,
                       int count, float low, float step) {
    NM_AUTO knot *knots = NM_NEW(ctx, knot, count);
    NM_AUTO nm_float3 *line = NM_NEW(ctx, nm_float3, (int64_t)(count - 1) * SEGMENT_POINTS);
    NM_TRY(knots && line);
    for (int i = 0; i < count; i++)
        knots[i] = knot_at(points, count, i);
    knot *last = knots + count - 1;
    if (count > 2 && points[0].handles == NM_MAP_AUTO)
        aim_end(&knots->right, &knots->left, knots->at, knots[1].left, 1);
    if (count > 2 && points[count - 1].handles == NM_MAP_AUTO)
        aim_end(&last->left, &last->right, last->at, last[-1].right, -1);
    for (int i = 0; i < count - 1; i++) {
        shorten_handles(&knots[i], &knots[i + 1]);
        flatten(line + (size_t)i * SEGMENT_POINTS, &knots[i], &knots[i + 1]);
    }
    int length = (count - 1) * SEGMENT_POINTS;
    out->ends[0] = end_of(mapping, knots->at, knots->left);
    out->ends[1] = end_of(mapping, last->at, last->right);
    out->ends[1].at = (nm_float2){line[length - 1].x, line[length - 1].y};
    sample_polyline(out, low, step, line, length);
    return true;
}

bool nm_curve_map_build(nm_ctx *ctx, nm_curve_map *out, const nm_curve_mapping *mapping, const nm_map_point *points,
                        int count) {
    float low = mapping->clip_min.x, high = mapping->clip_max.x;
    for (int i = 0; i < count; i++) {
        low = NM_MIN(low, points[i].at.x);
        high = NM_MAX(high, points[i].at.x);
    }
    float step = (high - low) / NM_CURVE_MAP_STEPS;
    *out = (nm_curve_map){.steps_per_unit = 1 / step};
    for (int i = 0; count == 1 && i <= NM_CURVE_MAP_STEPS; i++)
        out->samples[i] = points->at.y;
    NM_TRY(count == 1 || fill_table(ctx, out, mapping, points, count, low, step));
    out->ends[0].at = (nm_float2){low, out->samples[0]};
    out->ends[1].at = (nm_float2){low + step * NM_CURVE_MAP_STEPS, out->samples[NM_CURVE_MAP_STEPS]};
    return true;
}
