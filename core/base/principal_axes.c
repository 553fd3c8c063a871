// Shear is taken out by Hestenes's one-sided Jacobi method: A V = U S, so A = (U S) V^T.
#include "core/base/principal_axes.h"

enum { JACOBI_SWEEPS = 8 };

static nm_axis cross(nm_axis a, nm_axis b) {
    return (nm_axis){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static nm_axis unit_axis(int index) {
    return (nm_axis){index == 0, index == 1, index == 2};
}

static nm_float3 to_float3(nm_axis a) {
    return (nm_float3){(float)a.x, (float)a.y, (float)a.z};
}

void nm_read_axes(nm_axis columns[3], const nm_mat4 *matrix) {
    for (int i = 0; i < 3; i++)
        columns[i] = (nm_axis){matrix->m[i][0], matrix->m[i][1], matrix->m[i][2]};
}

nm_mat3 nm_axes_to_mat3(const nm_axis columns[3]) {
    return (nm_mat3){to_float3(columns[0]), to_float3(columns[1]), to_float3(columns[2])};
}

// The direction of what is left of `a` at right angles to `other`, which has unit length or none. False if nothing is.
static bool direction_beside(nm_axis *out, nm_axis a, nm_axis other) {
    nm_axis rest = nm_axis_combine(a, 1, other, -nm_axis_dot(a, other));
    double squared = nm_axis_dot(rest, rest);
    if (squared <= 1e-12 * nm_axis_dot(a, a))
        return false;
    double inverse = 1 / sqrt(squared);
    *out = (nm_axis){rest.x * inverse, rest.y * inverse, rest.z * inverse};
    return true;
}

static nm_axis any_direction_beside(nm_axis other, nm_axis preferred, int index) {
    nm_axis found;
    for (nm_axis candidate = preferred; !direction_beside(&found, candidate, other); index++)
        candidate = unit_axis(index % 3);
    return found;
}

void nm_fit_frame(nm_axis frame[3], const nm_axis columns[3]) {
    const double lengths[3] = {nm_axis_dot(columns[0], columns[0]), nm_axis_dot(columns[1], columns[1]),
                               nm_axis_dot(columns[2], columns[2])};
    int longest = lengths[1] > lengths[0] ? 1 : 0;
    longest = lengths[2] > lengths[longest] ? 2 : longest;
    int next = (longest + 1) % 3, after = (longest + 2) % 3;
    int middle = lengths[after] > lengths[next] ? after : next;
    int shortest = 3 - longest - middle;
    frame[longest] = any_direction_beside((nm_axis){0}, columns[longest], longest);
    frame[middle] = any_direction_beside(frame[longest], columns[middle], middle);
    frame[shortest] = cross(frame[(shortest + 1) % 3], frame[(shortest + 2) % 3]);
}

static void turn(nm_axis *a, nm_axis *b, double cosine, double sine) {
    nm_axis turned = nm_axis_combine(*a, cosine, *b, -sine);
    *b = nm_axis_combine(*a, sine, *b, cosine);
    *a = turned;
}

// Turns columns i and j until they are at right angles, and those of `turns` with them.
static void square_up(nm_axis columns[3], nm_axis turns[3], int i, int j) {
    double overlap = nm_axis_dot(columns[i], columns[j]);
    if (overlap == 0)
        return;
    double ratio = (nm_axis_dot(columns[j], columns[j]) - nm_axis_dot(columns[i], columns[i])) / (2 * overlap);
    double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    double cosine = 1 / sqrt(1 + tangent * tangent);
    turn(&columns[i], &columns[j], cosine, cosine * tangent);
    turn(&turns[i], &turns[j], cosine, cosine * tangent);
}

void nm_principal_axes(nm_axis columns[3], nm_axis turns[3], const nm_mat4 *matrix) {
    nm_read_axes(columns, matrix);
    for (int i = 0; i < 3; i++)
        turns[i] = unit_axis(i);
    for (int step = 0; step < 3 * JACOBI_SWEEPS; step++)
        square_up(columns, turns, step % 3, (step + 1) % 3);
}
