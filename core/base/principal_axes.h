// Takes the linear part of a transform apart. Works in doubles, in which the square of any float is finite.
#pragma once

#include "core/base/linear.h"

typedef struct nm_axis {
    double x, y, z;
} nm_axis;

static inline double nm_axis_dot(nm_axis a, nm_axis b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline nm_axis nm_axis_combine(nm_axis a, double a_factor, nm_axis b, double b_factor) {
    return (nm_axis){a.x * a_factor + b.x * b_factor, a.y * a_factor + b.y * b_factor, a.z * a_factor + b.z * b_factor};
}

void nm_read_axes(nm_axis columns[3], const nm_mat4 *matrix);
nm_mat3 nm_axes_to_mat3(const nm_axis columns[3]);

// A right-handed frame that follows the two longest columns, whose directions are the surest.
void nm_fit_frame(nm_axis frame[3], const nm_axis columns[3]);

// The singular value decomposition: `turns` are the columns of a rotation, and the matrix takes them to `columns`,
// which are at right angles too.
void nm_principal_axes(nm_axis columns[3], nm_axis turns[3], const nm_mat4 *matrix);
