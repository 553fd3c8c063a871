// Colours at stops along a line, and how to get from one to the next.
#pragma once

#include "core/base/linear.h"

enum { NM_MOST_RAMP_STOPS = 32 };

typedef enum nm_ramp_interpolation {
    NM_RAMP_LINEAR,
    NM_RAMP_EASE,
    NM_RAMP_CARDINAL,
    NM_RAMP_B_SPLINE,
    NM_RAMP_CONSTANT,
} nm_ramp_interpolation;

typedef enum nm_ramp_color_mode { NM_RAMP_RGB, NM_RAMP_HSV, NM_RAMP_HSL } nm_ramp_color_mode;
typedef enum nm_hue_path { NM_HUE_NEAR, NM_HUE_FAR, NM_HUE_CLOCKWISE, NM_HUE_COUNTERCLOCKWISE } nm_hue_path;

typedef struct nm_color_ramp {
    nm_ramp_color_mode color_mode;
    nm_ramp_interpolation interpolation; // linear unless the mode is RGB
    nm_hue_path hue_path;
    int count; // at least 1
    float positions[NM_MOST_RAMP_STOPS];
    float channels[4][NM_MOST_RAMP_STOPS];
} nm_color_ramp;
