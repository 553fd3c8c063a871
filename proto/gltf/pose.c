// Works in doubles, in which the square of any float is finite. Shear is taken out by Hestenes's one-sided Jacobi
// method for the singular value decomposition: A V = U S, so A = (U S) V^T.
#include "proto/gltf/pose.h"

#include "core/base/transform.h"

#include <float.h>

// The cosine between two axes, up to which rounding explains it.
#define SHEAR_TOLERANCE 1e-5
enum { JACOBI_SWEEPS = 8 };

typedef struct axis {
    double x, y, z;
} axis;

static double dot(axis a, axis b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static axis cross(axis a, axis b) {
    return (axis){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static axis combine(axis a, double a_factor, axis b, double b_factor) {
    return (axis){a.x * a_factor + b.x * b_factor, a.y * a_factor + b.y * b_factor, a.z * a_factor + b.z * b_factor};
}

static axis unit_axis(int index) {
    return (axis){index == 0, index == 1, index == 2};
}

static nm_float3 to_float3(axis a) {
    return (nm_float3){(float)a.x, (float)a.y, (float)a.z};
}

// The direction of what is left of `a` at right angles to `other`, which has unit length or none. False if nothing is.
static bool direction_beside(axis *out, axis a, axis other) {
    axis rest = combine(a, 1, other, -dot(a, other));
    double squared = dot(rest, rest);
    if (squared <= 1e-12 * dot(a, a))
        return false;
    double inverse = 1 / sqrt(squared);
    *out = (axis){rest.x * inverse, rest.y * inverse, rest.z * inverse};
    return true;
}

static axis any_direction_beside(axis other, axis preferred, int index) {
    axis found;
    for (axis candidate = preferred; !direction_beside(&found, candidate, other); index++)
        candidate = unit_axis(index % 3);
    return found;
}

// A right-handed frame that follows the two longest columns, whose directions are the surest.
static void fit_frame(axis frame[3], const axis columns[3]) {
    const double lengths[3] = {dot(columns[0], columns[0]), dot(columns[1], columns[1]), dot(columns[2], columns[2])};
    int longest = lengths[1] > lengths[0] ? 1 : 0;
    longest = lengths[2] > lengths[longest] ? 2 : longest;
    int next = (longest + 1) % 3, after = (longest + 2) % 3;
    int middle = lengths[after] > lengths[next] ? after : next;
    int shortest = 3 - longest - middle;
    frame[longest] = any_direction_beside((axis){0}, columns[longest], longest);
    frame[middle] = any_direction_beside(frame[longest], columns[middle], middle);
    frame[shortest] = cross(frame[(shortest + 1) % 3], frame[(shortest + 2) % 3]);
}

static nm_float4 rotation_of(const axis frame[3]) {
    nm_quat q = nm_quat_from_mat3(&(nm_mat3){to_float3(frame[0]), to_float3(frame[1]), to_float3(frame[2])});
    return (nm_float4){NM_CLAMP(q.x, -1, 1), NM_CLAMP(q.y, -1, 1), NM_CLAMP(q.z, -1, 1), NM_CLAMP(q.w, -1, 1)};
}

static bool fit_pose(nm_pose *out, const axis columns[3], nm_float3 translation) {
    axis frame[3];
    float scale[3];
    bool fits = true;
    fit_frame(frame, columns);
    for (int i = 0; i < 3; i++) {
        double along = dot(columns[i], frame[i]);
        axis rest = combine(columns[i], 1, frame[i], -along);
        fits &= dot(rest, rest) <= SHEAR_TOLERANCE * SHEAR_TOLERANCE * along * along;
        scale[i] = (float)NM_CLAMP(along, -FLT_MAX, FLT_MAX);
    }
    *out = (nm_pose){translation, rotation_of(frame), {scale[0], scale[1], scale[2]}};
    return fits;
}

static void read_columns(axis columns[3], const nm_mat4 *matrix) {
    for (int i = 0; i < 3; i++)
        columns[i] = (axis){matrix->m[i][0], matrix->m[i][1], matrix->m[i][2]};
}

bool nm_pose_from_matrix(nm_pose *out, const nm_mat4 *matrix) {
    axis columns[3];
    read_columns(columns, matrix);
    return fit_pose(out, columns, nm_mat4_column(matrix, 3));
}

static void turn(axis *a, axis *b, double cosine, double sine) {
    axis turned = combine(*a, cosine, *b, -sine);
    *b = combine(*a, sine, *b, cosine);
    *a = turned;
}

// Turns columns i and j until they are at right angles, and those of `turns` with them.
static void square_up(axis columns[3], axis turns[3], int i, int j) {
    double overlap = dot(columns[i], columns[j]);
    if (overlap == 0)
        return;
    double ratio = (dot(columns[j], columns[j]) - dot(columns[i], columns[i])) / (2 * overlap);
    double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    double cosine = 1 / sqrt(1 + tangent * tangent);
    turn(&columns[i], &columns[j], cosine, cosine * tangent);
    turn(&turns[i], &turns[j], cosine, cosine * tangent);
}

void nm_poses_from_matrix(nm_pose *outer, nm_pose *inner, const nm_mat4 *matrix) {
    axis columns[3];
    axis turns[3] = {unit_axis(0), unit_axis(1), unit_axis(2)};
    read_columns(columns, matrix);
    for (int step = 0; step < 3 * JACOBI_SWEEPS; step++)
        square_up(columns, turns, step % 3, (step + 1) % 3);
    fit_pose(outer, columns, nm_mat4_column(matrix, 3));
    nm_float4 forward = rotation_of(turns);
    *inner = NM_POSE_IDENTITY;
    inner->rotation = (nm_float4){0 - forward.x, 0 - forward.y, 0 - forward.z, forward.w};
}

nm_mat4 nm_gltf_transform(nm_gltf *gltf, const nm_mat4 *transform) {
    nm_float3 columns[4];
    for (int i = 0; i < 4; i++) {
        const float *column = transform->m[i];
        columns[i] = nm_y_up((nm_float3){nm_gltf_finite(gltf, column[0]), nm_gltf_finite(gltf, column[1]),
                                         nm_gltf_finite(gltf, column[2])});
    }
    nm_mat4 turned = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&turned, 0, columns[0]);
    nm_mat4_set_column(&turned, 1, columns[2]);
    nm_mat4_set_column(&turned, 2, nm_negate(columns[1]));
    nm_mat4_set_column(&turned, 3, columns[3]);
    return turned;
}
