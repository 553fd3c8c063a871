// Which way is up in a file, and how its lengths compare with the scene's.
#pragma once

#include "core/geometry/geometry.h"
#include "proto/json_path.h"

typedef enum nm_up { NM_UP_BY_CUSTOM, NM_Y_IS_UP, NM_Z_IS_UP } nm_up;

// Zeroed, it stands for the format's custom.
typedef struct nm_axes {
    nm_up up;
    float scale; // zero where none is given
} nm_axes;

// An object's optional members `up` and `scale`.
NM_CHECKED bool nm_member_axes(nm_ctx *ctx, nm_axes *out, const json_t *object, const nm_path *path);

// For geometry that was made with `from` up: the same with `to` up, scaled. NULL is an empty geometry.
NM_CHECKED const nm_geometry *nm_change_axes(nm_ctx *ctx, const nm_geometry *geometry, nm_up from, nm_up to,
                                             float scale);
