#include "core/geometry/material.h"

#include "core/base/memory.h"

#include <string.h>

static void destroy_material(void *block) {
    nm_release(((nm_material *)block)->textures);
}

nm_material *nm_material_new(nm_ctx *ctx, const char *name) {
    size_t bytes = strlen(name) + 1;
    nm_material *material = nm_alloc_object(ctx, sizeof *material + bytes, destroy_material);
    NM_TRY(material);
    material->base_color = (nm_float4){0.8f, 0.8f, 0.8f, 1};
    material->roughness = 0.5f;
    material->double_sided = true;
    memcpy(material->name, name, bytes);
    return material;
}

bool nm_material_equal(const nm_material *a, const nm_material *b) {
    return a == b || (a && b && strcmp(a->name, b->name) == 0);
}
