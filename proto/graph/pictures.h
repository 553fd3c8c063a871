// Reading pictures, and the textures that materials make of them.
#pragma once

#include "core/kernels/picture.h"
#include "proto/assets.h"

// An image entry's options and its file's header. Pixels cost memory, so they wait for nm_decode_image.
NM_CHECKED bool nm_read_image(const nm_reader *reader, nm_resource *image, const json_t *entry, const nm_path *path);
// For an image that no other thread has seen. `id` names its stored asset, whose pixels it then shares; or is NULL.
NM_CHECKED bool nm_decode_image(const nm_reader *reader, nm_resource *image, const char *id);

// As a kind of asset.
bool nm_is_picture_upload(const nm_upload *upload);
NM_CHECKED json_t *nm_describe_picture(nm_ctx *ctx, nm_upload *upload);

typedef enum nm_texture_slot {
    NM_BASE_COLOR_TEXTURE,
    NM_METALLIC_ROUGHNESS_TEXTURE,
    NM_EMISSION_TEXTURE,
    NM_TEXTURE_SLOTS,
} nm_texture_slot;

typedef struct nm_texture {
    const nm_resource *image; // a PNG or a JPEG; NULL for an empty slot
    nm_interpolation interpolation;
    nm_extension extension;
} nm_texture;

// A counted object.
typedef struct nm_textures {
    nm_texture slots[NM_TEXTURE_SLOTS];
} nm_textures;

// A material's member `textures`.
NM_CHECKED const nm_textures *nm_read_textures(const nm_reader *reader, const json_t *json, const nm_path *path);
