// A result as glTF 2.0: a GLB, or JSON with the buffer embedded. NULL options are the defaults.
#pragma once

#include "proto/formats.h"

NM_CHECKED const nm_output *nm_write_glb(nm_ctx *ctx, const nm_result *result, const nm_gltf_options *options);
NM_CHECKED const nm_output *nm_write_gltf(nm_ctx *ctx, const nm_result *result, const nm_gltf_options *options);
