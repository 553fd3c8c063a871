// Corners of one vertex that agree in every channel and in their material can be one glTF vertex: their leader's.
#pragma once

#include "proto/gltf/primitive.h"

// Merging is the dearest step, and saves nothing where every face differs from its neighbours. A sample tells.
bool nm_gltf_is_worth_merging(const nm_mesh *mesh, const nm_gltf_channels *channels, const nm_gltf_palette *palette);
// The same from true face normals alone, before any channel is made.
bool nm_gltf_has_flat_stretches(const nm_mesh *mesh);

// For each corner, the first that agrees with it. `faces` are those of the corners.
NM_CHECKED int32_t *nm_gltf_find_leaders(nm_ctx *ctx, const nm_mesh *mesh, const int32_t *faces,
                                         const nm_gltf_channels *channels, const nm_gltf_palette *palette);
