// What a glTF document comes in: JSON text, or the chunks of a GLB file.
#include "proto/files/gltf_file.h"
#include "proto/formats.h"
#include "proto/json_load.h"
#include "proto/text/encoding.h"

#include <string.h>

bool nm_is_gltf_document(const json_t *json) {
    return json_object_get(json_object_get(json, "asset"), "version");
}

json_t *nm_parse_untidy_gltf(nm_ctx *ctx, nm_bytes text) {
    // So that a large geometry document is not parsed twice to no purpose.
    static const char in_utf16[] = {'a', 0, 'c', 0, 'c', 0, 'e', 0, 's', 0, 's'};
    NM_TRY(memmem(text.data, text.size, "accessors", strlen("accessors")) ||
           memmem(text.data, text.size, in_utf16, sizeof in_utf16));
    NM_TRY(nm_ctx_error(ctx)->code == NM_INVALID_JSON);
    nm_error refusal;
    nm_ctx_recover(ctx, &refusal);
    NM_AUTO const char *decoded = nm_decode_data_text(ctx, (const char *)text.data, text.size, NULL);
    json_auto_t *json =
        decoded ? nm_load_json(ctx, decoded, strlen(decoded), JSON_ALLOW_NUL, &(json_error_t){0}) : NULL;
    if (nm_is_gltf_document(json))
        return json_incref(json);
    nm_fail_with(ctx, &refusal);
    return NULL;
}

static uint32_t word_at(nm_bytes bytes, size_t at) {
    uint32_t word;
    memcpy(&word, bytes.data + at, sizeof word);
    return word;
}

static bool find_chunks(nm_ctx *ctx, nm_bytes *text, nm_bytes *binary, nm_bytes file) {
    enum { HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8 };
    if (file.size < HEADER_BYTES)
        return nm_fail(ctx, NM_INVALID_GEOMETRY, "Byte %zu: The GLB file ends inside its header.", file.size);
    if (word_at(file, 4) != 2)
        return nm_fail(ctx, NM_INVALID_GEOMETRY, "Byte 4: The GLB file is of version %u, and only 2 can be read.",
                       word_at(file, 4));
    size_t size = word_at(file, 8);
    if (size > file.size)
        return nm_fail(ctx, NM_INVALID_GEOMETRY, "Byte 8: The GLB file should have %zu bytes, but ends after %zu.",
                       size, file.size);
    for (size_t at = HEADER_BYTES; at < size; at += CHUNK_HEADER_BYTES + (size_t)word_at(file, at)) {
        if (size - at < CHUNK_HEADER_BYTES || word_at(file, at) > size - at - CHUNK_HEADER_BYTES)
            return nm_fail(ctx, NM_INVALID_GEOMETRY, "Byte %zu: This chunk runs past the end of the GLB file.", at);
        nm_bytes *chunk = memcmp(file.data + at + 4, "JSON", 4) == 0  ? text
                          : memcmp(file.data + at + 4, "BIN", 4) == 0 ? binary
                                                                      : NULL;
        if (chunk && !chunk->data)
            *chunk = (nm_bytes){file.data + at + CHUNK_HEADER_BYTES, word_at(file, at)};
    }
    // Some writers pad it with zeros instead of spaces.
    while (text->size > 0 && text->data[text->size - 1] == 0)
        text->size--;
    return text->data || nm_fail(ctx, NM_INVALID_GEOMETRY, "Byte 12: The GLB file has no JSON chunk.");
}

const nm_geometry *nm_read_glb(const nm_file_source *source) {
    nm_bytes text = {0}, binary = {0};
    NM_TRY(find_chunks(source->reader->ctx, &text, &binary, source->bytes) && text.data);
    json_auto_t *json = nm_parse_json(source->reader->ctx, text.data, text.size);
    json = json ? json : nm_parse_untidy_gltf(source->reader->ctx, text);
    return json ? nm_read_gltf_document(source, json, binary) : NULL;
}
