// What the texture nodes share: a point of one to four dimensions, given by their first two inputs.
#pragma once

#include "core/base/simd_math.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { NM_TEXTURE_VECTOR, NM_TEXTURE_W, NM_TEXTURE_OWN_INPUTS };

// The setting's value is the number of dimensions.
#define NM_DIMENSIONS_SETTING(setting)                                                                                 \
    {                                                                                                                  \
        setting, NM_MENU, NM_OPTIONS([1] = "1D", "2D", "3D", "4D"), {                                                  \
            .i = 3                                                                                                     \
        }                                                                                                              \
    }
#define NM_TEXTURE_POINT_INPUTS(setting)                                                                               \
    [NM_TEXTURE_VECTOR] = {"Vector", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .when = setting "!=1D"},             \
    [NM_TEXTURE_W] = {"W", NM_FLOAT, .when = setting "=1D|4D"}

// Fills four coordinates.
NM_INLINE void nm_load_texture_point(nm_vf *point, const nm_batch *batch, int i) {
    for (int axis = 0; axis < 3; axis++)
        point[axis] = nm_load_unpadded(batch, NM_TEXTURE_VECTOR, axis, i);
    point[3] = nm_load_unpadded(batch, NM_TEXTURE_W, 0, i);
    if (!batch->in[NM_TEXTURE_VECTOR])
        point[0] = point[3];
}
