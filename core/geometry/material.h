// What a result needs to know of a material. A counted object that never changes; NULL is an empty slot.
#pragma once

#include "core/base/linear.h"

typedef struct nm_material {
    nm_float4 base_color;
    nm_float3 emission;
    float metallic;
    float roughness;
    const struct nm_textures *textures; // counted, or NULL
    bool blended;
    bool double_sided;
    char name[];
} nm_material;

// With the default look, for the caller to fill in.
NM_CHECKED nm_material *nm_material_new(nm_ctx *ctx, const char *name);

// Materials are told apart by name. Either may be NULL.
bool nm_material_equal(const nm_material *a, const nm_material *b);
