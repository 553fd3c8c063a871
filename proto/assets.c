#include "proto/assets.h"

#include "core/kernels/font.h"
#include "proto/base64.h"
#include "proto/describe.h"
#include "proto/files/imports.h"
#include "proto/formats.h"
#include "proto/graph/pictures.h"
#include "proto/json_load.h"

typedef struct asset_kind {
    const char *name;
    bool (*recognises)(const nm_upload *upload);
    json_t *(*describe)(nm_ctx *ctx, nm_upload *upload); // NULL if the bytes cannot be read
} asset_kind;

static json_t *describe_geometry(nm_ctx *ctx, nm_upload *upload) {
    upload->geometry = nm_read_geometry_bytes(&(nm_reader){.ctx = ctx}, upload->bytes.data, upload->bytes.size);
    return upload->geometry ? nm_describe_geometry(upload->geometry) : NULL;
}

static bool is_font(const nm_upload *upload) {
    return nm_is_font(upload->bytes);
}

static json_t *describe_font(nm_ctx *ctx, nm_upload *upload) {
    NM_AUTO const nm_font *font = nm_font_read(ctx, upload->bytes);
    return font ? json_pack("{sssi}", "format", font->format, "glyphs", font->glyph_count) : NULL;
}

// The first that recognises an asset has it, and the last has whatever is left.
static const asset_kind kinds[] = {
    {"image", nm_is_picture_upload, nm_describe_picture},
    {"font", is_font, describe_font},
    {"text", nm_is_text_upload, nm_describe_text_upload},
    {"geometry", NULL, describe_geometry},
};

json_t *nm_examine_asset(nm_ctx *ctx, nm_upload *upload) {
    const asset_kind *kind = kinds;
    while (kind->recognises && !kind->recognises(upload))
        kind++;
    json_t *description = kind->describe(ctx, upload);
    if (!nm_check_json_memory(ctx))
        json_decref(NM_TAKE(description));
    json_t *members = description ? json_pack("{so}", kind->name, description) : NULL;
    if (!members && !nm_failed(ctx))
        nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
    return members;
}

static bool decode(nm_ctx *ctx, nm_bytes *out, const json_t *asset, const nm_path *path) {
    const json_t *text = json_object_get(asset, "base64");
    const nm_path *text_path = NM_KEY(path, "base64");
    const char *media_type = NULL;
    NM_TRY(nm_expect_keys(ctx, asset, NM_NAMES("media_type", "base64"), path));
    NM_TRY(nm_member_string(ctx, &media_type, asset, "media_type", path) &&
           nm_expect(ctx, text, JSON_STRING, text_path));

    size_t length = json_string_length(text);
    size_t size = (length / 4 + 1) * 3;
    NM_AUTO uint8_t *bytes = NM_NEW(ctx, uint8_t, (int64_t)size);
    NM_TRY(bytes);
    if (!nm_base64_read(ctx, bytes, &size, json_string_value(text), length, " \r\n"))
        return nm_fail_at(ctx, text_path, NM_INVALID_DOCUMENT,
                          "This is not base64 in the standard alphabet, padded with '='.");
    *out = (nm_bytes){NM_TAKE(bytes), size};
    return true;
}

nm_bytes nm_decode_asset(nm_ctx *ctx, const json_t *asset, const nm_path *path) {
    nm_bytes bytes = {0};
    return decode(ctx, &bytes, asset, path) ? bytes : (nm_bytes){0};
}

nm_bytes nm_read_asset(const nm_reader *reader, const json_t *entry, const nm_path *path) {
    const json_t *asset = json_object_get(entry, "asset");
    const nm_path *at = NM_KEY(path, "asset");
    if (json_is_object(asset))
        return nm_decode_asset(reader->ctx, asset, at);
    const char *id = json_string_value(asset);
    nm_bytes bytes = id && reader->assets ? reader->assets->find_bytes(reader->assets->store, id) : (nm_bytes){0};
    if (!id)
        nm_fail_at(reader->ctx, at, NM_INVALID_DOCUMENT, "An asset is an id or an object with 'base64', not %s.",
                   nm_json_kind(asset));
    else if (!bytes.data)
        nm_fail_at(reader->ctx, at, NM_NOT_FOUND, "There is no asset with the id '%s'.", id);
    return bytes;
}
