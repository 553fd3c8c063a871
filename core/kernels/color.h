// Colour models and blend modes, on vectors. Hue runs from 0 to 1. For *.simd.c files.
#pragma once

#include "core/base/simd.h"

nm_vf3 NM_FOR_ISA(nm_rgb_to_hsv)(nm_vf3 rgb);
nm_vf3 NM_FOR_ISA(nm_rgb_to_hsl)(nm_vf3 rgb);
nm_vf3 NM_FOR_ISA(nm_hsv_to_rgb)(nm_vf3 hsv);
nm_vf3 NM_FOR_ISA(nm_hsl_to_rgb)(nm_vf3 hsl);

typedef enum nm_blend_mode {
    NM_BLEND_MIX,
    NM_BLEND_DARKEN,
    NM_BLEND_MULTIPLY,
    NM_BLEND_BURN,
    NM_BLEND_LIGHTEN,
    NM_BLEND_SCREEN,
    NM_BLEND_DODGE,
    NM_BLEND_ADD,
    NM_BLEND_OVERLAY,
    NM_BLEND_SOFT_LIGHT,
    NM_BLEND_LINEAR_LIGHT,
    NM_BLEND_DIFFERENCE,
    NM_BLEND_EXCLUSION,
    NM_BLEND_SUBTRACT,
    NM_BLEND_DIVIDE,
    // These take components of the top colour's HSV form.
    NM_BLEND_HUE,
    NM_BLEND_SATURATION,
    NM_BLEND_COLOR,
    NM_BLEND_VALUE,
} nm_blend_mode;

nm_vf3 NM_FOR_ISA(nm_blend)(nm_blend_mode mode, nm_vf3 base, nm_vf3 top, nm_vf factor);
