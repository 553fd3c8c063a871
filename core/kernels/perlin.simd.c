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

// Both forms give the same, but for the sign of a zero, which across_cube drops.
NM_INLINE nm_vf slope_3d(nm_vu hash, const nm_vf *to) {
#if NM_WIDTH == 16
    // A vector holds all sixteen gradients. The products are exact, so fusing them changes no bit.
    static const nm_vf3 gradients = {{1, -1, 1, -1, 1, -1, 1, -1, 0, 0, 0, 0, 1, 0, -1, 0},
                                     {1, 1, -1, -1, 0, 0, 0, 0, 1, -1, 1, -1, 1, -1, 1, -1},
                                     {0, 0, 0, 0, 1, 1, -1, -1, 1, 1, -1, -1, 0, 1, 0, -1}};
    nm_vf sum = _mm512_permutexvar_ps((__m512i)hash, gradients.x) * to[0];
    sum = _mm512_fmadd_ps(_mm512_permutexvar_ps((__m512i)hash, gradients.y), to[1], sum);
    return _mm512_fmadd_ps(_mm512_permutexvar_ps((__m512i)hash, gradients.z), to[2], sum);
#else
    nm_vi h = (nm_vi)hash & 15;
    nm_vf u = nm_vf_select(h > 7, to[1], to[0]);
    nm_vf v = nm_vf_select(h > 3, nm_vf_select((h & 13) == 12, to[0], to[2]), to[1]);
    return nm_vf_negate_by_bit(u, hash, 0) + nm_vf_negate_by_bit(v, hash, 1);
#endif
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
    if (dimensions == 3)
        return slope_3d(hash, to);
    nm_vi h = (nm_vi)hash & 31;
    nm_vf u = nm_vf_select(h > 23, to[1], to[0]), v = nm_vf_select(h > 15, to[2], to[1]);
    nm_vf w = nm_vf_select(h > 7, to[3], to[2]);
    return nm_vf_negate_by_bit(u, hash, 0) + nm_vf_negate_by_bit(v, hash, 1) + nm_vf_negate_by_bit(w, hash, 2);
}

enum { AT_ONCE = NM_WIDTH == 16 ? 8 : 4 }; // corners: as many as the registers hold

#define EACH_CORNER(which) _Pragma("GCC unroll 8") for (int which = 0; (which) < count; (which)++)
#define STEP_ALL(x, y, bits) EACH_CORNER(n) NM_HASH_FINAL_STEP((x)[n], (y)[n], bits)

// The slopes at `count` corners from `first` on. Bit n of a corner's number says whether it is on the far side along
// axis n. A hash is one long chain of steps, so those of all corners advance together, and the processor overlaps them.
NM_INLINE void corners(nm_vf *slopes, const axis *axes, int dimensions, int first, int count) {
    nm_vu a[8], b[8], c[8];
    EACH_CORNER(which) {
        nm_vu cell[4] = {0};
        for (int n = 0; n < dimensions; n++)
            cell[n] = axes[n].cell + (unsigned)((first + which) >> n & 1);
        nm_vu_hash_begin(&a[which], &b[which], &c[which], cell, dimensions);
    }
    STEP_ALL(c, b, 14);
    STEP_ALL(a, c, 11);
    STEP_ALL(b, a, 25);
    STEP_ALL(c, b, 16);
    STEP_ALL(a, c, 4);
    STEP_ALL(b, a, 14);
    STEP_ALL(c, b, 24);
    EACH_CORNER(which) {
        nm_vf to[4] = {0};
        for (int n = 0; n < dimensions; n++)
            to[n] = axes[n].fraction - (float)((first + which) >> n & 1);
        slopes[which] = slope(c[which], to, dimensions);
    }
}

NM_INLINE nm_vf across_edge(const axis *axes, const nm_vf *slopes) {
    return nm_vf_lerp(slopes[0], slopes[1], axes[0].weight);
}

NM_INLINE nm_vf across_square(const axis *axes, const nm_vf *slopes) {
    return nm_vf_lerp(across_edge(axes, slopes), across_edge(axes, slopes + 2), axes[1].weight);
}

// Flat geometry lies in a plane of the lattice, where the far square has no weight and half the work can go.
// Adding zero makes the sign of a zero the same either way.
NM_INLINE nm_vf across_cube(const axis *axes, int dimensions, int first) {
    nm_vf slopes[8];
    if (!nm_vi_any(axes[2].fraction != 0)) {
        corners(slopes, axes, dimensions, first, 4);
        return across_square(axes, slopes) + 0;
    }
    for (int done = 0; done < 8; done += AT_ONCE)
        corners(slopes + done, axes, dimensions, first + done, AT_ONCE);
    return nm_vf_lerp(across_square(axes, slopes), across_square(axes, slopes + 4), axes[2].weight) + 0;
}

// The factors bring the extremes to 1.
static nm_vf noise_1d(const nm_vf *point) {
    axis x = locate(point[0]);
    nm_vf slopes[2];
    corners(slopes, &x, 1, 0, 2);
    return across_edge(&x, slopes) * 0.25f;
}

static nm_vf noise_2d(const nm_vf *point) {
    axis axes[] = {locate(point[0]), locate(point[1])};
    nm_vf slopes[4];
    corners(slopes, axes, 2, 0, 4);
    nm_vd near = (1 - nm_vd_from_float(axes[1].weight)) * nm_vd_from_float(across_edge(axes, slopes));
    return nm_vf_from_double(near + nm_vd_from_float(axes[1].weight * across_edge(axes, slopes + 2))) * 0.6616f;
}

static nm_vf noise_3d(const nm_vf *point) {
    axis axes[] = {locate(point[0]), locate(point[1]), locate(point[2])};
    return across_cube(axes, 3, 0) * 0.982f;
}

static nm_vf noise_4d(const nm_vf *point) {
    axis axes[] = {locate(point[0]), locate(point[1]), locate(point[2]), locate(point[3])};
    nm_vf cubes[2] = {0};
    for (int side = 0; side < (nm_vi_any(axes[3].weight != 0) ? 2 : 1); side++)
        cubes[side] = across_cube(axes, 4, 8 * side);
    return nm_vf_lerp(cubes[0], cubes[1], axes[3].weight) * 0.8344f + 0;
}

nm_perlin_noise *NM_FOR_ISA(nm_perlin)(int dimensions) {
    static nm_perlin_noise *const noises[] = {noise_1d, noise_2d, noise_3d, noise_4d};
    return noises[dimensions - 1];
}
