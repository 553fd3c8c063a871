#include "core/base/polar.h"

#include "core/base/transform.h"

enum { SWEEPS = 6 };

static void turn_pair(nm_float3 *a, nm_float3 *b, float cosine, float sine) {
    nm_float3 old_a = *a;
    *a = nm_sub(nm_scale(old_a, cosine), nm_scale(*b, sine));
    *b = nm_add(nm_scale(old_a, sine), nm_scale(*b, cosine));
}

// Hestenes's singular value decomposition: turns the axes `from` until their images `to` are at right angles too.
static void find_principal_axes(nm_float3 from[3], nm_float3 to[3]) {
    for (int step = 0; step < 3 * SWEEPS; step++) {
        int i = step % 3, j = (i + 1) % 3;
        float overlap = nm_dot(to[i], to[j]);
        if (overlap == 0)
            continue;
        float ratio = (nm_dot(to[j], to[j]) - nm_dot(to[i], to[i])) / (2 * overlap);
        float tangent = copysignf(1, ratio) / (fabsf(ratio) + sqrtf(1 + ratio * ratio));
        float cosine = 1 / sqrtf(1 + tangent * tangent);
        turn_pair(&to[i], &to[j], cosine, cosine * tangent);
        turn_pair(&from[i], &from[j], cosine, cosine * tangent);
    }
}

// A flattened axis has no image, and takes whichever direction the others leave, as near to its own as they allow.
static void normalize_images(const nm_float3 from[3], nm_float3 to[3]) {
    float longest = fmaxf(nm_length(to[0]), fmaxf(nm_length(to[1]), nm_length(to[2])));
    for (int i = 0; i < 3; i++)
        to[i] = nm_length(to[i]) > longest * 1e-6f ? nm_normalize(to[i]) : (nm_float3){0, 0, 0};
    for (int i = 0; i < 3; i++) {
        nm_float3 next = to[(i + 1) % 3], last = to[(i + 2) % 3], taken = nm_add(next, last);
        if (nm_is_zero(to[i]))
            to[i] = nm_cross(next, last);
        for (int guess = i; guess < i + 2 && nm_is_zero(to[i]); guess++)
            to[i] = nm_normalize(nm_sub(from[guess % 3], nm_scale(taken, nm_dot(taken, from[guess % 3]))));
    }
}

static nm_float3 apply_transposed(const nm_mat3 *m, nm_float3 a) {
    return (nm_float3){nm_dot(m->x, a), nm_dot(m->y, a), nm_dot(m->z, a)};
}

// The matrix is a stretch and then a rotation. A mirror goes into the stretch, by negating both.
static nm_quat split_polar(nm_mat3 *stretch, const nm_mat4 *matrix) {
    nm_mat3 linear = nm_mat4_linear_part(matrix);
    nm_float3 from[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, to[3] = {linear.x, linear.y, linear.z};
    find_principal_axes(from, to);
    normalize_images(from, to);
    float sign = nm_dot(nm_cross(to[0], to[1]), to[2]) < 0 ? -1 : 1;
    nm_mat3 images = {nm_scale(to[0], sign), nm_scale(to[1], sign), nm_scale(to[2], sign)};
    nm_mat3 rotation = {nm_mat3_apply(&images, (nm_float3){from[0].x, from[1].x, from[2].x}),
                        nm_mat3_apply(&images, (nm_float3){from[0].y, from[1].y, from[2].y}),
                        nm_mat3_apply(&images, (nm_float3){from[0].z, from[1].z, from[2].z})};
    *stretch = (nm_mat3){apply_transposed(&rotation, linear.x), apply_transposed(&rotation, linear.y),
                         apply_transposed(&rotation, linear.z)};
    return nm_quat_from_mat3(&rotation);
}

nm_mat4 nm_mat4_interpolate(const nm_mat4 *a, const nm_mat4 *b, float factor) {
    nm_mat3 stretch_a, stretch_b;
    nm_mat3 rotation = nm_quat_to_mat3(nm_quat_slerp(split_polar(&stretch_a, a), split_polar(&stretch_b, b), factor));
    nm_mat4 blend = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&blend, 0, nm_mat3_apply(&rotation, nm_lerp(stretch_a.x, stretch_b.x, factor)));
    nm_mat4_set_column(&blend, 1, nm_mat3_apply(&rotation, nm_lerp(stretch_a.y, stretch_b.y, factor)));
    nm_mat4_set_column(&blend, 2, nm_mat3_apply(&rotation, nm_lerp(stretch_a.z, stretch_b.z, factor)));
    nm_mat4_set_column(&blend, 3, nm_lerp(nm_mat4_column(a, 3), nm_mat4_column(b, 3), factor));
    return blend;
}
