// What a request can choose about a glTF file.
#pragma once

#include "core/base/limits.h"
#include "proto/formats.h"

typedef enum nm_gltf_instancing { NM_GLTF_GPU, NM_GLTF_NODES, NM_GLTF_REALIZE } nm_gltf_instancing;
typedef enum nm_gltf_normals { NM_GLTF_ALWAYS, NM_GLTF_UNLESS_FLAT, NM_GLTF_NEVER } nm_gltf_normals;
typedef enum nm_gltf_compression { NM_GLTF_UNCOMPRESSED, NM_GLTF_QUANTISED, NM_GLTF_LOSSLESS } nm_gltf_compression;

// What a selection of attributes is written as.
typedef enum nm_gltf_role {
    NM_GLTF_UV_MAPS,
    NM_GLTF_COLORS,
    NM_GLTF_ATTRIBUTES,
    NM_GLTF_INSTANCE_ATTRIBUTES,
    NM_GLTF_ROLE_COUNT,
} nm_gltf_role;

// Every attribute that suits the role, or those that are named.
typedef struct nm_gltf_selection {
    bool all;
    int count;
    const char *names[NM_MOST_GLTF_NAMES];
} nm_gltf_selection;

struct nm_gltf_options {
    nm_gltf_instancing instances;
    nm_gltf_normals normals;
    nm_gltf_compression compression;
    int position_bits;
    bool textures;
    nm_gltf_selection selections[NM_GLTF_ROLE_COUNT];
};

extern const nm_gltf_options nm_gltf_defaults;
// The options that hold the selections.
extern const char *const nm_gltf_role_keys[NM_GLTF_ROLE_COUNT];
