// Blending transforms through their polar decompositions (Shoemake and Duff, 1992), which keeps shear.
#pragma once

#include "core/base/linear.h"

// The result is affine, whatever the last rows of `a` and `b`.
nm_mat4 nm_mat4_interpolate(const nm_mat4 *a, const nm_mat4 *b, float factor);
