// Vectors of the width that the including *.simd.c is being compiled for. C's operators work on them, lane by lane.
// A comparison gives a mask: an nm_vi whose lanes are -1 or 0.
#pragma once

#include "core/base/isa.h"

#if defined(__x86_64__)
#include <immintrin.h>
#else
#include <arm_neon.h>
#endif

#if defined(__AVX512F__)
#define NM_WIDTH 16
#elif defined(__AVX2__)
#define NM_WIDTH 8
#else
#define NM_WIDTH 4
#endif

typedef float nm_vf __attribute__((vector_size(NM_WIDTH * 4), aligned(4)));
typedef int32_t nm_vi __attribute__((vector_size(NM_WIDTH * 4), aligned(4)));
typedef uint32_t nm_vu __attribute__((vector_size(NM_WIDTH * 4), aligned(4)));

// Vectors may lie anywhere. In a structure that is read often, this on the first keeps them from straddling cache
// lines.
#define NM_VECTOR_ALIGNED _Alignas(sizeof(nm_vf))

typedef struct nm_vf3 {
    nm_vf x, y, z;
} nm_vf3;

NM_INLINE nm_vf nm_vf_splat(float value) {
    return value - (nm_vf){0}; // subtracting keeps the sign of -0
}

NM_INLINE nm_vi nm_vi_splat(int32_t value) {
    return value + (nm_vi){0};
}

NM_INLINE nm_vi nm_vi_select(nm_vi mask, nm_vi if_set, nm_vi if_clear) {
    return (mask & if_set) | (~mask & if_clear);
}

NM_INLINE nm_vf nm_vf_select(nm_vi mask, nm_vf if_set, nm_vf if_clear) {
#if NM_WIDTH == 8
    return _mm256_blendv_ps(if_clear, if_set, (__m256)mask);
#else
    return (nm_vf)nm_vi_select(mask, (nm_vi)if_set, (nm_vi)if_clear);
#endif
}

NM_INLINE bool nm_vi_any(nm_vi mask) {
#if NM_WIDTH == 16
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif NM_WIDTH == 8
    return _mm256_movemask_ps((__m256)mask) != 0;
#elif defined(__x86_64__)
    return _mm_movemask_ps((__m128)mask) != 0;
#else
    return vmaxvq_u32((uint32x4_t)mask) != 0;
#endif
}

// Like NM_MIN and NM_MAX, these give `a` when either is NaN.
NM_INLINE nm_vf nm_vf_min(nm_vf a, nm_vf b) {
#if NM_WIDTH == 8
    return _mm256_min_ps(b, a);
#else
    return nm_vf_select(b < a, b, a);
#endif
}

NM_INLINE nm_vf nm_vf_max(nm_vf a, nm_vf b) {
#if NM_WIDTH == 8
    return _mm256_max_ps(b, a);
#else
    return nm_vf_select(a < b, b, a);
#endif
}

NM_INLINE nm_vf nm_vf_abs(nm_vf a) {
    return (nm_vf)((nm_vi)a & INT32_MAX);
}

NM_INLINE nm_vf nm_vf_sqrt(nm_vf a) {
#if NM_WIDTH == 16
    return _mm512_sqrt_ps(a);
#elif NM_WIDTH == 8
    return _mm256_sqrt_ps(a);
#elif defined(__x86_64__)
    return _mm_sqrt_ps(a);
#else
    return vsqrtq_f32(a);
#endif
}

NM_INLINE nm_vf nm_vf_from_int(nm_vi a) {
    return __builtin_convertvector(a, nm_vf);
}

// Truncates. Out of range and NaN give INT32_MIN on every machine, as they do in Blender on x86.
NM_INLINE nm_vi nm_vi_from_float(nm_vf a) {
#if NM_WIDTH == 16
    return (nm_vi)_mm512_cvttps_epi32(a);
#elif NM_WIDTH == 8
    return (nm_vi)_mm256_cvttps_epi32(a);
#elif defined(__x86_64__)
    return (nm_vi)_mm_cvttps_epi32(a);
#else
    return nm_vi_select(nm_vf_abs(a) < 0x1p31f, vcvtq_s32_f32(a), nm_vi_splat(INT32_MIN));
#endif
}

NM_INLINE nm_vf nm_vf_floor(nm_vf a) {
#if NM_WIDTH == 16
    return _mm512_floor_ps(a);
#elif NM_WIDTH == 8
    return _mm256_floor_ps(a);
#elif defined(__x86_64__)
    nm_vf whole = nm_vf_from_int(nm_vi_from_float(a));
    whole -= nm_vf_select(whole > a, nm_vf_splat(1), nm_vf_splat(0));
    whole = (nm_vf)((nm_vi)whole | ((nm_vi)a & INT32_MIN));
    return nm_vf_select(nm_vf_abs(a) < 0x1p23f, whole, a);
#else
    return vrndmq_f32(a);
#endif
}

NM_INLINE nm_vf nm_vf_ceil(nm_vf a) {
    return -nm_vf_floor(-a);
}

NM_INLINE nm_vf nm_vf_copysign(nm_vf magnitude, nm_vf sign) {
    return (nm_vf)(((nm_vi)magnitude & INT32_MAX) | ((nm_vi)sign & INT32_MIN));
}

NM_INLINE nm_vf nm_vf_trunc(nm_vf a) {
    return nm_vf_copysign(nm_vf_floor(nm_vf_abs(a)), a);
}

// Zero where the mask is clear.
NM_INLINE nm_vf nm_vf_keep(nm_vi mask, nm_vf a) {
    return (nm_vf)(mask & (nm_vi)a);
}

// Negates the lanes in which `flags` has this bit set.
NM_INLINE nm_vf nm_vf_negate_by_bit(nm_vf a, nm_vu flags, int bit) {
    return (nm_vf)((nm_vu)a ^ (flags << (31 - bit) & 0x80000000U));
}

// 0, 1, 2, ...
NM_INLINE nm_vi nm_vi_lane_numbers(void) {
    static const int32_t numbers[NM_MAX_WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return *(const nm_vi *)numbers;
}

// Doubles take two registers. They are for arithmetic only: the compiler would compare them a lane at a time.
typedef double nm_vd __attribute__((vector_size(NM_WIDTH * 8)));

NM_INLINE nm_vd nm_vd_from_float(nm_vf a) {
    return __builtin_convertvector(a, nm_vd);
}

NM_INLINE nm_vf nm_vf_from_double(nm_vd a) {
    return __builtin_convertvector(a, nm_vf);
}
