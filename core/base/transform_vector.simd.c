#include "core/base/simd_transform.h"

#include "core/base/simd_arctangent.h"
#include "core/base/transform.h"

typedef struct phase {
    nm_vf sine, cosine;
} phase;

// These two are called rather than inlined, which would multiply the code and gain nothing.
static __attribute__((noinline)) phase phase_of(nm_vf angle) {
    return (phase){nm_vf_sin(angle), nm_vf_cos(angle)};
}

static __attribute__((noinline)) nm_vf bearing(nm_vf y, nm_vf x) {
    return nm_vf_atan2(y, x);
}

NM_INLINE nm_vf3 rounded(nm_vd x, nm_vd y, nm_vd z) {
    return (nm_vf3){nm_vf_from_double(x), nm_vf_from_double(y), nm_vf_from_double(z)};
}

nm_vmat3 nm_vmat3_from_euler(nm_vf3 euler) {
    phase x = phase_of(euler.x), y = phase_of(euler.y), z = phase_of(euler.z);
    nm_vd cx = nm_vd_from_float(x.cosine), cy = nm_vd_from_float(y.cosine), cz = nm_vd_from_float(z.cosine);
    nm_vd sx = nm_vd_from_float(x.sine), sy = nm_vd_from_float(y.sine), sz = nm_vd_from_float(z.sine);
    return (nm_vmat3){rounded(cy * cz, cy * sz, -sy),
                      rounded(sy * (sx * cz) - cx * sz, sy * (sx * sz) + cx * cz, cy * sx),
                      rounded(sy * (cx * cz) + sx * sz, sy * (cx * sz) - sx * cz, cy * cx)};
}

nm_vmat3 nm_vmat3_from_axis_angle(nm_vf3 axis, nm_vf angle) {
    phase turned = phase_of(nm_vf_keep(nm_vf3_dot(axis, axis) > 1e-35f, angle));
    axis = nm_vf3_normalize_by_reciprocal(axis);
    nm_vf3 sine = nm_vf3_scale(axis, turned.sine);
    nm_vf versine = 1 - turned.cosine;
    return (nm_vmat3)NM_RODRIGUES(axis, sine, turned.cosine, versine);
}

static nm_vmat3 axes_of(nm_vquat q) {
    nm_vd w = M_SQRT2 * nm_vd_from_float(q.w), x = M_SQRT2 * nm_vd_from_float(q.x);
    nm_vd y = M_SQRT2 * nm_vd_from_float(q.y), z = M_SQRT2 * nm_vd_from_float(q.z);
    return (nm_vmat3){rounded(1 - y * y - z * z, w * z + x * y, x * z - w * y),
                      rounded(x * y - w * z, 1 - x * x - z * z, w * x + y * z),
                      rounded(w * y + x * z, y * z - w * x, 1 - x * x - y * y)};
}

nm_vmat3 nm_vmat3_from_quat(nm_vquat rotation, nm_vf3 scale) {
    nm_vmat3 axes = axes_of(rotation);
    // Whole products, for the signs of their zeros.
    return (nm_vmat3){nm_vmat3_apply(&axes, (nm_vf3){.x = scale.x}), nm_vmat3_apply(&axes, (nm_vf3){.y = scale.y}),
                      nm_vmat3_apply(&axes, (nm_vf3){.z = scale.z})};
}

NM_INLINE nm_vf hypotenuse(nm_vf a, nm_vf b) {
    nm_vd length = nm_vd_from_float(a) * nm_vd_from_float(a) + nm_vd_from_float(b) * nm_vd_from_float(b);
    for (int lane = 0; lane < NM_WIDTH; lane++)
        length[lane] = sqrt(length[lane]);
    nm_vf result = nm_vf_from_double(length);
    return nm_vf_patch2(result, ~(result >= 0), hypotf, a, b);
}

NM_INLINE nm_vf sum_of_magnitudes(nm_vf3 a) {
    return nm_vf_abs(a.x) + nm_vf_abs(a.y) + nm_vf_abs(a.z);
}

// Of the two sets of angles that give a rotation, the smaller. Below `locked`, X and Z turn about the same axis.
static nm_vf3 angles_of(const nm_vmat3 *m, float locked) {
    nm_vf cos_y = hypotenuse(m->x.x, m->x.y);
    nm_vf3 first = {bearing(m->y.z, m->z.z), bearing(-m->x.z, cos_y), bearing(m->x.y, m->x.x)};
    nm_vf3 second = {bearing(-m->y.z, -m->z.z), bearing(-m->x.z, -cos_y), bearing(-m->x.y, -m->x.x)};
    nm_vf3 smaller = nm_vf3_select(sum_of_magnitudes(first) > sum_of_magnitudes(second), second, first);
    nm_vi is_locked = ~(cos_y > locked);
    if (!nm_vi_any(is_locked))
        return smaller;
    return nm_vf3_select(is_locked, (nm_vf3){bearing(-m->z.y, m->y.y), first.y}, smaller);
}

nm_vf3 nm_vmat3_euler_of_product(const nm_vmat3 *a, const nm_vmat3 *b) {
    nm_vmat3 product = {nm_vf3_normalize_by_reciprocal(nm_vmat3_apply(a, b->x)),
                        nm_vf3_normalize_by_reciprocal(nm_vmat3_apply(a, b->y)),
                        nm_vf3_normalize_by_reciprocal(nm_vmat3_apply(a, b->z))};
    return angles_of(&product, 3.75e-5f);
}

nm_vquat nm_vquat_from_euler(nm_vf3 euler) {
    phase x = phase_of(euler.x / 2), y = phase_of(euler.y / 2), z = phase_of(euler.z / 2);
    nm_vf cc = x.cosine * z.cosine, cs = x.cosine * z.sine, sc = x.sine * z.cosine, ss = x.sine * z.sine;
    return (nm_vquat){y.cosine * cc + y.sine * ss, y.cosine * sc - y.sine * cs, y.cosine * ss + y.sine * cc,
                      y.cosine * cs - y.sine * sc};
}

nm_vquat nm_vquat_from_axis_angle(nm_vf3 axis, nm_vf angle) {
    phase half = phase_of(angle / 2);
    return (nm_vquat){half.cosine, axis.x * half.sine, axis.y * half.sine, axis.z * half.sine};
}

nm_vquat nm_vquat_from_axes(const nm_vmat3 *axes) {
    nm_vmat3 units = {nm_vf3_normalize(axes->x), nm_vf3_normalize(axes->y), nm_vf3_normalize(axes->z)};
    return nm_vquat_from_euler(angles_of(&units, 16 * FLT_EPSILON));
}

nm_vf3 nm_vquat_to_euler(nm_vquat rotation) {
    nm_vmat3 axes = axes_of(rotation);
    return angles_of(&axes, 16 * FLT_EPSILON);
}

// Mike Day, "Converting a Rotation Matrix to a Quaternion": divide by a component that is sure to be large.
nm_vquat nm_vquat_from_mat3(const nm_vmat3 *m) {
    nm_vi by_x_or_y = m->z.z < 0, by_x = by_x_or_y & (m->x.x > m->y.y), by_y = by_x_or_y & ~by_x;
    nm_vi by_z = ~by_x_or_y & (m->x.x < -m->y.y), by_w = ~by_x_or_y & ~by_z;
    nm_vf wx = m->y.z - m->z.y, wy = m->z.x - m->x.z, wz = m->x.y - m->y.x;
    nm_vf xy = m->x.y + m->y.x, xz = m->z.x + m->x.z, yz = m->y.z + m->z.y;
    nm_vquat q = {1 + m->x.x + m->y.y + m->z.z, wx, wy, wz};
    q = nm_vquat_select(by_x, (nm_vquat){wx, 1 + m->x.x - m->y.y - m->z.z, xy, xz}, q);
    q = nm_vquat_select(by_y, (nm_vquat){wy, xy, 1 - m->x.x + m->y.y - m->z.z, yz}, q);
    q = nm_vquat_select(by_z, (nm_vquat){wz, xz, yz, 1 - m->x.x - m->y.y + m->z.z}, q);
    nm_vf large = nm_vf_select(by_x_or_y, nm_vf_select(by_x, q.x, q.y), nm_vf_select(by_z, q.z, q.w));
    nm_vf divisor = nm_vf_select(q.w < 0, nm_vf_splat(-2), nm_vf_splat(2)) * nm_vf_sqrt(large);
    q = nm_vquat_scale(q, 1 / divisor);
    q = (nm_vquat){nm_vf_select(by_w, divisor / 4, q.w), nm_vf_select(by_x, divisor / 4, q.x),
                   nm_vf_select(by_y, divisor / 4, q.y), nm_vf_select(by_z, divisor / 4, q.z)};
    return nm_vquat_select(nm_vf_abs(nm_vquat_squared(q) - 1) >= 0.0006f, nm_vquat_normalize(q), q);
}

nm_vquat nm_vquat_slerp(nm_vquat a, nm_vquat b, nm_vf factor) {
    nm_vquat back = {a.w, -a.x, -a.y, -a.z}, change = NM_QUAT_PRODUCT(back, b);
    change = nm_vquat_select(change.w < 0, nm_vquat_scale(change, nm_vf_splat(-1)), change);
    nm_vf cosine = nm_vf_min(change.w, nm_vf_splat(1));
    // The padding of a batch has a cosine of zero, and so costs no call.
    phase half = phase_of(factor * nm_vf_patch(nm_vf_splat((float)M_PI_2), cosine != 0, acosf, cosine));
    nm_vf3 part = nm_vf3_scale(nm_vf3_normalize((nm_vf3){change.x, change.y, change.z}), half.sine);
    nm_vquat step = {half.cosine, part.x, part.y, part.z};
    return (nm_vquat)NM_QUAT_PRODUCT(a, step);
}
