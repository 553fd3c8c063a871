// Nested instances as one level, since glTF cannot nest instancing.
#pragma once

#include "proto/gltf/document.h"

// How many meshes the instances place, at every depth, up to INT32_MAX; -1 on failure. `counts` remembers the answer
// for each component, so that sharing never multiplies the work.
NM_CHECKED int nm_gltf_count_placed(nm_ctx *ctx, nm_map *counts, const nm_instances *instances);

// An instance for each of those meshes, with the transforms multiplied out and the selected attributes handed down, the
// inner value winning. The references keep their own instances, which the caller is to ignore.
NM_CHECKED const nm_instances *nm_gltf_flatten(nm_gltf *gltf, nm_map *counts, const nm_instances *instances);
