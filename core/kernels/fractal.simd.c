#include "core/kernels/fractal.h"

#include "core/base/simd_math.h"
#include "core/kernels/perlin.h"

// Steps through the octaves that any lane has. A lane's `share` of an octave is 1, then the fraction of its detail,
// and then it is no longer `active`.
typedef struct octaves {
    const nm_fractal *fractal;
    nm_perlin_noise *noise;
    nm_vf point[4];
    nm_vf number;
    nm_vf share;
    nm_vi active;
} octaves;

NM_INLINE bool next_octave(octaves *o) {
    o->number += 1;
    o->share = nm_vf_min(o->fractal->detail - (o->number - 1), nm_vf_splat(1));
    o->active &= o->share > 0;
    for (int axis = 0; axis < 4; axis++)
        o->point[axis] *= o->fractal->lacunarity;
    return nm_vi_any(o->active);
}

NM_INLINE nm_vf normalized(const nm_fractal *fractal, nm_vf sum, nm_vf range) {
    return fractal->normalize ? 0.5f * sum / range + 0.5f : sum;
}

// Alone of the five, it scales the first point by a running frequency, which rounds differently.
static nm_vf brownian_motion(const nm_fractal *fractal, nm_perlin_noise *noise, const nm_vf *point) {
    nm_vf whole = nm_vf_floor(fractal->detail), fraction = fractal->detail - whole;
    nm_vf frequency = nm_vf_splat(1), amplitude = nm_vf_splat(1), sum = noise(point) + 0, range = nm_vf_splat(1);
    nm_vf sum_with_last = sum, range_with_last = range;
    for (nm_vf before = {0}; nm_vi_any(before < fractal->detail); before += 1) {
        frequency *= fractal->lacunarity;
        amplitude *= fractal->roughness;
        nm_vf scaled[] = {point[0] * frequency, point[1] * frequency, point[2] * frequency, point[3] * frequency};
        nm_vf signal = noise(scaled) * amplitude;
        sum_with_last = nm_vf_select(before < fractal->detail, sum + signal, sum_with_last);
        range_with_last = nm_vf_select(before < fractal->detail, range + amplitude, range_with_last);
        sum = nm_vf_select(before < whole, sum_with_last, sum);
        range = nm_vf_select(before < whole, range_with_last, range);
    }
    nm_vf value = normalized(fractal, sum, range);
    if (!nm_vi_any(fraction != 0))
        return value;
    return nm_vf_select(fraction != 0, nm_vf_lerp(value, normalized(fractal, sum_with_last, range_with_last), fraction),
                        value);
}

static nm_vf multifractal(octaves *o) {
    nm_vf value = o->noise(o->point) + 1, amplitude = o->fractal->roughness;
    for (; next_octave(o); amplitude *= o->fractal->roughness)
        value = nm_vf_select(o->active, value * (o->share * amplitude * o->noise(o->point) + 1), value);
    return value;
}

static nm_vf heterogeneous_terrain(octaves *o) {
    nm_vf value = o->noise(o->point) + o->fractal->offset, amplitude = o->fractal->roughness;
    for (; next_octave(o); amplitude *= o->fractal->roughness) {
        nm_vf increment = (o->noise(o->point) + o->fractal->offset) * amplitude * value;
        value = nm_vf_select(o->active, value + o->share * increment, value);
    }
    return value;
}

static nm_vf hybrid_multifractal(octaves *o) {
    nm_vf value = o->noise(o->point) + o->fractal->offset + 0, amplitude = o->fractal->roughness;
    nm_vf weight = o->fractal->gain * value;
    for (o->active = weight > 0.001f; next_octave(o); amplitude *= o->fractal->roughness) {
        nm_vf signal = (o->noise(o->point) + o->fractal->offset) * amplitude;
        weight = nm_vf_min(weight, nm_vf_splat(1));
        value = nm_vf_select(o->active, value + o->share * weight * signal, value);
        weight *= o->fractal->gain * signal;
        o->active &= weight > 0.001f;
    }
    return value;
}

NM_INLINE nm_vf ridge(const octaves *o) {
    nm_vf height = o->fractal->offset - nm_vf_abs(o->noise(o->point));
    return height * height;
}

// It has whole octaves only.
static nm_vf ridged_multifractal(octaves *o) {
    nm_vf signal = ridge(o), value = signal, amplitude = o->fractal->roughness;
    for (; next_octave(o) && nm_vi_any(o->share == 1); amplitude *= o->fractal->roughness) {
        signal = ridge(o) * nm_vf_clamp(signal * o->fractal->gain, 0, 1);
        value = nm_vf_select(o->share == 1, value + signal * amplitude, value);
    }
    return value;
}

nm_vf NM_FOR_ISA(nm_fractal_noise)(const nm_fractal *fractal, const nm_vf *point) {
    nm_perlin_noise *noise = NM_FOR_ISA(nm_perlin)(fractal->dimensions);
    if (fractal->type == NM_FRACTAL_BROWNIAN)
        return brownian_motion(fractal, noise, point);
    octaves o = {fractal, noise, {point[0], point[1], point[2], point[3]}, .active = nm_vi_splat(-1)};
    if (fractal->type == NM_FRACTAL_RIDGED)
        return ridged_multifractal(&o);
    nm_vf value = fractal->type == NM_FRACTAL_MULTI    ? multifractal(&o)
                  : fractal->type == NM_FRACTAL_HYBRID ? hybrid_multifractal(&o)
                                                       : heterogeneous_terrain(&o);
    return nm_vf_select(fractal->detail >= 0, value, fractal->detail); // a detail of NaN gives NaN
}
