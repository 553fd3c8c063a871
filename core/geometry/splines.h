// The arithmetic of one segment of a curve.
#pragma once

#include "core/geometry/curves.h"

// One register: a point and a lane to spare, or four samples.
typedef float nm_four_floats __attribute__((vector_size(16)));

static inline nm_four_floats nm_widen(nm_float3 point) {
    return (nm_four_floats){point.x, point.y, point.z};
}

static inline void nm_narrow(nm_float3 *out, nm_four_floats point) {
    out->x = point[0];
    out->y = point[1];
    out->z = point[2];
}

// The uniform Catmull-Rom basis, written so that it is symmetric in t and 1 - t.
#define NM_CATMULL_ROM_BASIS(t)                                                                                        \
    {                                                                                                                  \
        -(t) * (1 - (t)) * (1 - (t)) * 0.5f, (2 + (t) * (t) * (3 * (t)-5)) * 0.5f,                                     \
            (2 + (1 - (t)) * (1 - (t)) * (3 * (1 - (t)) - 5)) * 0.5f, -(1 - (t)) * (t) * (t)*0.5f                      \
    }

static inline void nm_catmull_rom_basis(float basis[4], float t) {
    const float weights[] = NM_CATMULL_ROM_BASIS(t);
    for (int i = 0; i < 4; i++)
        basis[i] = weights[i];
}

// The four control points that shape a segment.
static inline void nm_catmull_rom_neighbours(int32_t points[4], nm_curve curve, int segment) {
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        int64_t point = (int64_t)segment + i - 1;
        if (point < 0 || point >= curve.size)
            point = curve.cyclic ? (point + curve.size) % curve.size : NM_CLAMP(point, 0, curve.size - 1);
        points[i] = curve.first + (int32_t)point;
    }
}

// The same as curves are evaluated: a loop of two points goes there and back, each way as a curve of its own.
static inline void nm_catmull_rom_points(int32_t points[4], nm_curve curve, int segment) {
    nm_catmull_rom_neighbours(points, curve, segment);
    if (curve.size == 2) {
        points[0] = points[1];
        points[3] = points[2];
    }
}

// How many evaluated points a Bézier curve has from its control point `point` (from 0) up to the next.
NM_INLINE int nm_bezier_segment_size(const nm_curve_view *view, nm_curve curve, int point) {
    bool is_last = point == curve.size - 1;
    if (is_last && (!curve.cyclic || curve.size == 1))
        return 1;
    bool is_straight = view->left_types && view->right_types &&
                       view->right_types[curve.first + point] == NM_HANDLE_VECTOR &&
                       view->left_types[curve.first + (is_last ? 0 : point + 1)] == NM_HANDLE_VECTOR;
    return is_straight ? 1 : curve.resolution;
}

typedef struct nm_bezier {
    nm_float3 start, leaving, arriving, end;
} nm_bezier;

static inline nm_bezier nm_bezier_between(const nm_curve_view *view, int from, int to) {
    return (nm_bezier){view->positions[from], view->right_handles[from], view->left_handles[to], view->positions[to]};
}

// De Casteljau's construction. Gives the part up to `t`, and leaves the rest in `segment`.
NM_INLINE nm_bezier nm_bezier_cut(nm_bezier *segment, float t) {
    nm_float3 middle = nm_lerp(segment->leaving, segment->arriving, t);
    nm_bezier head = {segment->start, nm_lerp(segment->start, segment->leaving, t)};
    head.arriving = nm_lerp(head.leaving, middle, t);
    segment->arriving = nm_lerp(segment->arriving, segment->end, t);
    segment->leaving = nm_lerp(middle, segment->arriving, t);
    segment->start = head.end = nm_lerp(head.arriving, segment->leaving, t);
    return head;
}

// Opposite the other handle, keeping its own length.
static inline nm_float3 nm_aligned_handle(nm_float3 handle, nm_float3 position, nm_float3 other) {
    return nm_sub(position, nm_scale(nm_normalize(nm_sub(other, position)), nm_distance(handle, position)));
}

// In these, `lengths` run to the end of each segment, as nm_evaluated_lengths has them for one curve.

// The first of the segments from `low` on that ends beyond `distance`, or else the last.
static inline int nm_segment_at_length(const float *lengths, int low, int segments, float distance) {
    for (int count = segments - low; count > 1;) { // without a branch, which random samples would mispredict
        int half = count / 2;
        low += half * (lengths[low + half - 1] <= distance);
        count -= half;
    }
    return low;
}

// The same, for a walk that seldom goes far.
static inline int nm_next_segment_at_length(const float *lengths, int low, int segments, float distance) {
    for (int steps = 0; steps < 8; steps++, low++) {
        if (low == segments - 1 || !(lengths[low] <= distance))
            return low;
    }
    return nm_segment_at_length(lengths, low, segments, distance);
}

static inline float nm_factor_in_segment(const float *lengths, int segment, float distance) {
    float start = segment ? lengths[segment - 1] : 0;
    return (distance - start) * (1 / (lengths[segment] - start));
}

typedef struct nm_curve_place {
    int segment;
    float factor;
} nm_curve_place;

// There is at least one segment, and `distance` is not negative.
static inline nm_curve_place nm_place_at_length(const float *lengths, int segments, float distance) {
    if (distance >= lengths[segments - 1])
        return (nm_curve_place){segments - 1, 1};
    int segment = nm_segment_at_length(lengths, 0, segments, distance);
    return (nm_curve_place){segment, nm_factor_in_segment(lengths, segment, distance)};
}
