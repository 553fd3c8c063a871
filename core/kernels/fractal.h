// Musgrave's fractals ("Texturing and Modeling: A Procedural Approach") over Perlin noise. For *.simd.c files.
#pragma once

#include "core/base/simd.h"

typedef enum nm_fractal_type {
    NM_FRACTAL_MULTI,
    NM_FRACTAL_RIDGED,
    NM_FRACTAL_HYBRID,
    NM_FRACTAL_BROWNIAN,
    NM_FRACTAL_TERRAIN,
} nm_fractal_type;

typedef struct nm_fractal {
    nm_fractal_type type;
    int dimensions;
    bool normalize;                 // maps Brownian motion to the range 0 to 1
    NM_VECTOR_ALIGNED nm_vf detail; // octaves after the first, not negative; a fraction fades the last one in
    nm_vf roughness, lacunarity, offset, gain;
} nm_fractal;

// `point` has four coordinates, of which the first `dimensions` count.
nm_vf NM_FOR_ISA(nm_fractal_noise)(const nm_fractal *fractal, const nm_vf *point);
