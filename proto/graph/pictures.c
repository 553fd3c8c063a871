#include "proto/graph/pictures.h"

#include "proto/graph/document.h"
#include "proto/graph/resources.h"

#include <strings.h>

bool nm_read_image(const nm_reader *reader, nm_resource *image, const json_t *entry, const nm_path *path) {
    const nm_options spaces =
        NM_OPTIONS([NM_SRGB] = "sRGB", [NM_LINEAR_COLOR] = "Linear Rec.709", [NM_NON_COLOR] = "Non-Color");
    const nm_options modes = NM_OPTIONS([NM_ALPHA_STRAIGHT] = "STRAIGHT", [NM_ALPHA_PREMULTIPLIED] = "PREMUL",
                                        [NM_ALPHA_PACKED] = "CHANNEL_PACKED", [NM_ALPHA_IGNORED] = "NONE");
    int space = NM_SRGB, mode = NM_ALPHA_STRAIGHT;
    NM_TRY(nm_member_option(reader->ctx, &space, spaces, entry, "color_space", path) &&
           nm_member_option(reader->ctx, &mode, modes, entry, "alpha_mode", path));
    image->content = nm_picture_open(reader->ctx, image->bytes, (nm_color_space)space, (nm_alpha_mode)mode);
    return image->content != NULL;
}

bool nm_decode_image(const nm_reader *reader, nm_resource *image, const char *id) {
    NM_AUTO const nm_picture *raw = id ? reader->assets->find_picture(reader->assets->store, id) : NULL;
    NM_TRY(raw || !id);
    NM_AUTO const nm_picture *header = NM_TAKE(image->content);
    return !header || (image->content = nm_picture_decode(reader->ctx, header, image->bytes, raw));
}

// A label is enough, so that a format that is not read is refused as a picture and not as bad JSON.
bool nm_is_picture_upload(const nm_upload *upload) {
    return nm_picture_format_of(upload->bytes) ||
           (upload->media_type && strncasecmp(upload->media_type, "image/", 6) == 0);
}

json_t *nm_describe_picture(nm_ctx *ctx, nm_upload *upload) {
    const nm_picture *picture = upload->picture = nm_picture_decode_raw(ctx, upload->bytes);
    NM_TRY(picture);
    return json_pack("{ss si si sb}", "format", picture->format->name, "width", picture->width, "height",
                     picture->height, "has_alpha", picture->has_alpha);
}

static void destroy_textures(void *block) {
    for (int slot = 0; slot < NM_TEXTURE_SLOTS; slot++)
        nm_release(((nm_textures *)block)->slots[slot].image);
}

static bool read_texture(const nm_reader *reader, nm_texture *texture, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const nm_options interpolations = NM_OPTIONS(NM_INTERPOLATION_NAMES), extensions = NM_OPTIONS(NM_EXTENSION_NAMES);
    int interpolation = NM_LINEAR_PIXELS, extension = NM_EXTENSION_REPEAT;
    NM_TRY(nm_expect_keys(ctx, json, NM_NAMES("image", "interpolation", "extension"), path) &&
           nm_member_option(ctx, &interpolation, interpolations, json, "interpolation", path) &&
           nm_member_option(ctx, &extension, extensions, json, "extension", path));
    const nm_path *at = NM_KEY(path, "image");
    const json_t *literal = json_object_get(json, "image");
    NM_TRY(json_is_object(literal) || nm_expect(ctx, literal, JSON_STRING, at));
    const nm_resource *image = nm_resolve_resource(reader, NM_IMAGE, literal, at);
    *texture = (nm_texture){image, (nm_interpolation)interpolation, (nm_extension)extension};
    NM_TRY(image);
    if (!image->content)
        return nm_fail_at(ctx, at, NM_INVALID_DOCUMENT, "The graph's scene has no image '%s'.", image->name);
    return ((const nm_picture *)image->content)->format != &nm_float_pixels_format ||
           nm_fail_at(ctx, at, NM_INVALID_ASSET, "A texture is a PNG or a JPEG, but '%s' is float pixels.",
                      image->name);
}

const nm_textures *nm_read_textures(const nm_reader *reader, const json_t *json, const nm_path *path) {
    const char *const *keys = NM_NAMES("base_color", "metallic_roughness", "emission");
    NM_AUTO nm_textures *textures = nm_alloc_object(reader->ctx, sizeof *textures, destroy_textures);
    NM_TRY(textures && nm_expect_keys(reader->ctx, json, keys, path));
    for (int slot = 0; slot < NM_TEXTURE_SLOTS; slot++) {
        const json_t *texture = NULL;
        NM_TRY(nm_member(reader->ctx, &texture, json, keys[slot], JSON_OBJECT, path));
        NM_TRY(!texture || read_texture(reader, &textures->slots[slot], texture, NM_KEY(path, keys[slot])));
    }
    return NM_TAKE(textures);
}
