#include "core/kernels/perlin.h"

#include "core/base/simd_math.h"
#include "core/kernels/hash_vector.h"

// A point's place along one axis of the lattice.
typedef struct axis {
    nm_vu cell;
    nm_vf fraction;
    nm_vf weight;
} axis;

// The noise repeats, so that far coordinates keep a fraction. The farthest have none left, and are moved off the
// lattice, where the noise is zero.
static __attribute__((noinline)) nm_vf bring_near(nm_vf x) {
    return nm_vf_fmod(x, nm_vf_splat(1e5f)) + nm_vf_keep(nm_vf_abs(x) >= 1e6f, nm_vf_splat(0.5f));
}

NM_INLINE axis locate(nm_vf x) {
    if (__builtin_expect(nm_vi_any(nm_vf_abs(x) >= 1e5f), false))
        x = bring_near(x);
    nm_vf whole = nm_vf_floor(x), t = x - whole;
    nm_vd wide = nm_vd_from_float(t); // Blender's bits need the doubles
    nm_vf fade = nm_vf_from_double(nm_vd_from_float(t * t * t) * (wide * (wide * 6 - 15) + 10));
    return (axis){(nm_vu)nm_vi_from_float(whole), t, fade};
}

// The dot product of `to` with the gradient that the hash picks.
NM_INLINE nm_vf slope(nm_vu hash, const nm_vf *to, int dimensions) {
    if (dimensions == 1)
        return nm_vf_negate_by_bit(nm_vf_from_int((nm_vi)(hash & 7) + 1), hash, 3) * to[0];
    if (dimensions == 2) {
        nm_vi swapped = (nm_vi)(hash << 29) < 0;
        nm_vf u = nm_vf_select(swapped, to[1], to[0]), v = nm_vf_select(swapped, to[0], to[1]);
        return nm_vf_negate_by_bit(u, hash, 0) + nm_vf_negate_by_bit(2 * v, hash, 1);
    }
    if (dimensions == 3) {
        nm_vi h = (nm_vi)hash & 15;
        nm_vf u = nm_vf_select(h > 7, to[1], to[0]);
        nm_vf v = nm_vf_select(h > 3, nm_vf_select((h & 13) == 12, to[0], to[2]), to[1]);
        return nm_vf_negate_by_bit(u, hash, 0) + nm_vf_negate_by_bit(v, hash, 1);
    }
    nm_vi h = (nm_vi)hash & 31;
    nm_vf u = nm_vf_select(h > 23, to[1], to[0]), v = nm_vf_select(h > 15, to[2], to[1]);
    nm_vf w = nm_vf_select(h > 7, to[3], to[2]);
    return nm_vf_negate_by_bit(u, hash, 0) + nm_vf_negate_by_bit(v, hash, 1) + nm_vf_negate_by_bit(w, hash, 2);
}

// Bit n of `which` says whether the corner is on the far side along axis n.
NM_INLINE nm_vf corner(const axis *axes, int dimensions, unsigned which) {
    nm_vu cell[4] = {0};
    nm_vf to[4] = {0};
    for (int n = 0; n < dimensions; n++) {
        unsigned side = which >> n & 1;
        cell[n] = axes[n].cell + side;
        to[n] = axes[n].fraction - (float)side;
    }
    return slope(nm_vu_hash(cell, dimensions), to, dimensions);
}

NM_INLINE nm_vf across_edge(const axis *axes, int dimensions, unsigned first) {
    return nm_vf_lerp(corner(axes, dimensions, first), corner(axes, dimensions, first + 1), axes[0].weight);
}

NM_INLINE nm_vf across_square(const axis *axes, int dimensions, unsigned first) {
    return nm_vf_lerp(across_edge(axes, dimensions, first), across_edge(axes, dimensions, first + 2), axes[1].weight);
}

// Flat geometry lies in a plane of the lattice, where the far square has no weight and half the work can go.
// Adding zero makes the sign of a zero the same either way.
NM_INLINE nm_vf across_cube(const axis *axes, int dimensions, unsigned first) {
    if (!nm_vi_any(axes[2].weight != 0))
        return across_square(axes, dimensions, first) + 0;
    return nm_vf_lerp(across_square(axes, dimensions, first), across_square(axes, dimensions, first + 4),
                      axes[2].weight) +
           0;
}

// The factors bring the extremes to 1.
static nm_vf noise_1d(const nm_vf *point) {
    axis x = locate(point[0]);
    return across_edge(&x, 1, 0) * 0.25f;
}

static nm_vf noise_2d(const nm_vf *point) {
    axis axes[] = {locate(point[0]), locate(point[1])};
    nm_vd near = (1 - nm_vd_from_float(axes[1].weight)) * nm_vd_from_float(across_edge(axes, 2, 0));
    return nm_vf_from_double(near + nm_vd_from_float(axes[1].weight * across_edge(axes, 2, 2))) * 0.6616f;
}

static nm_vf noise_3d(const nm_vf *point) {
    axis axes[] = {locate(point[0]), locate(point[1]), locate(point[2])};
    return across_cube(axes, 3, 0) * 0.982f;
}

static nm_vf noise_4d(const nm_vf *point) {
    axis axes[] = {locate(point[0]), locate(point[1]), locate(point[2]), locate(point[3])};
    nm_vf cubes[2] = {0};
    for (unsigned side = 0; side < (nm_vi_any(axes[3].weight != 0) ? 2 : 1); side++)
        cubes[side] = across_cube(axes, 4, 8 * side);
    return nm_vf_lerp(cubes[0], cubes[1], axes[3].weight) * 0.8344f + 0;
}

nm_perlin_noise *NM_FOR_ISA(nm_perlin)(int dimensions) {
    static nm_perlin_noise *const noises[] = {noise_1d, noise_2d, noise_3d, noise_4d};
    return noises[dimensions - 1];
}
