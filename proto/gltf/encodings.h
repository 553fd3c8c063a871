// Turns Blender's values into those that glTF allows.
#pragma once

#include "proto/gltf/document.h"

typedef enum nm_gltf_encoding {
    NM_GLTF_AS_POSITION, // Y up
    NM_GLTF_AS_NORMAL,   // Y up and of unit length
    NM_GLTF_AS_UV,       // from the top left
    NM_GLTF_AS_COLOR,    // from 0 to 1
    NM_GLTF_AS_IS,
} nm_gltf_encoding;

// A new array of finite floats, with as many as `count` elements of `type` have. The type suits the encoding.
NM_CHECKED const void *nm_gltf_encode(nm_gltf *gltf, nm_gltf_encoding encoding, nm_type type, const void *values,
                                      int count);
