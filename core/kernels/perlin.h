// Ken Perlin's improved noise ("Improving Noise", 2002), with a hash in place of his permutation. For *.simd.c files.
#pragma once

#include "core/base/simd.h"

// From about -1 to 1. `point` has as many coordinates as the noise has dimensions.
typedef nm_vf nm_perlin_noise(const nm_vf *point);

// For one to four dimensions.
nm_perlin_noise *NM_FOR_ISA(nm_perlin)(int dimensions);
