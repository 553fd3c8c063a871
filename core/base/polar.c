#include "core/base/polar.h"

#include "core/base/principal_axes.h"
#include "core/base/transform.h"

static nm_float3 apply_transposed(const nm_mat3 *m, nm_float3 a) {
    return (nm_float3){nm_dot(m->x, a), nm_dot(m->y, a), nm_dot(m->z, a)};
}

// The matrix is a stretch and then a rotation. A mirror goes into the stretch, by negating both.
static nm_quat split_polar(nm_mat3 *stretch, const nm_mat4 *matrix) {
    nm_axis columns[3], turns[3], frame[3];
    nm_principal_axes(columns, turns, matrix);
    nm_fit_frame(frame, columns);
    int mirrored = -1;
    for (int i = 0; i < 3; i++)
        mirrored = nm_axis_dot(columns[i], frame[i]) < 0 ? i : mirrored;
    for (int i = 0; i < 3; i++) {
        if (mirrored >= 0 && i != mirrored)
            frame[i] = (nm_axis){-frame[i].x, -frame[i].y, -frame[i].z};
    }
    nm_mat3 linear = nm_mat4_linear_part(matrix), from = nm_axes_to_mat3(turns), to = nm_axes_to_mat3(frame);
    nm_mat3 rotation = {nm_mat3_apply(&to, (nm_float3){from.x.x, from.y.x, from.z.x}),
                        nm_mat3_apply(&to, (nm_float3){from.x.y, from.y.y, from.z.y}),
                        nm_mat3_apply(&to, (nm_float3){from.x.z, from.y.z, from.z.z})};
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
