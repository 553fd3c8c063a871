// Exact geometric predicates (Shewchuk, "Adaptive Precision Floating-Point Arithmetic and Fast Robust Geometric
// Predicates", 1997). Plain doubles decide wherever their error bound allows. Coordinates must be finite, and within
// the range of a float.
#pragma once

#include <math.h>

typedef struct nm_double2 {
    double x, y;
} nm_double2;

int nm_exact_orientation(nm_double2 a, nm_double2 b, nm_double2 c);
int nm_exact_in_circle(nm_double2 a, nm_double2 b, nm_double2 c, nm_double2 d);

// 1 if the points turn anticlockwise, -1 if clockwise, and 0 if they lie on a line.
static inline int nm_orientation(nm_double2 a, nm_double2 b, nm_double2 c) {
    double left = (a.x - c.x) * (b.y - c.y), right = (a.y - c.y) * (b.x - c.x);
    if (fabs(left - right) >= 4 * 0x1p-53 * (fabs(left) + fabs(right)))
        return (left > right) - (left < right);
    return nm_exact_orientation(a, b, c);
}

// 1 if d lies inside the circle through a, b and c, which turn anticlockwise; -1 if outside, and 0 if on it.
static inline int nm_in_circle(nm_double2 a, nm_double2 b, nm_double2 c, nm_double2 d) {
    double ax = a.x - d.x, ay = a.y - d.y, bx = b.x - d.x, by = b.y - d.y, cx = c.x - d.x, cy = c.y - d.y;
    double a_lift = ax * ax + ay * ay, b_lift = bx * bx + by * by, c_lift = cx * cx + cy * cy;
    double sum = a_lift * (bx * cy - cx * by) + b_lift * (cx * ay - ax * cy) + c_lift * (ax * by - bx * ay);
    double size = a_lift * (fabs(bx * cy) + fabs(cx * by)) + b_lift * (fabs(cx * ay) + fabs(ax * cy)) +
                  c_lift * (fabs(ax * by) + fabs(bx * ay));
    if (fabs(sum) >= 11 * 0x1p-53 * size)
        return (sum > 0) - (sum < 0);
    return nm_exact_in_circle(a, b, c, d);
}
