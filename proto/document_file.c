#include "proto/document_file.h"

#include "proto/assets.h"
#include "proto/formats.h"

#include <string.h>

void nm_document_file_close(nm_document_file *file) {
    json_decref(file->json);
    nm_release(file->decoded);
}

static bool read_header(nm_ctx *ctx, nm_buffers_header *header, const uint8_t *bytes, size_t size) {
    if (size < sizeof *header)
        return nm_fail(ctx, NM_INVALID_DOCUMENT, "The buffers file ends inside its header.");
    memcpy(header, bytes, sizeof *header);
    if (header->version != NM_BUFFERS_VERSION)
        return nm_fail(ctx, NM_INVALID_DOCUMENT,
                       "The buffers file is of version %u, and this release reads version %d.", header->version,
                       NM_BUFFERS_VERSION);
    if (header->block_start < sizeof *header || header->block_start > size)
        return nm_fail(ctx, NM_INVALID_DOCUMENT,
                       "The buffers file has %zu bytes, so its block cannot start at byte %u.", size,
                       header->block_start);
    return true;
}

bool nm_document_file_open(nm_ctx *ctx, nm_document_file *file, const void *bytes, size_t size) {
    nm_buffers_header header = {0};
    const uint8_t *text = bytes;
    if (size >= sizeof header.magic && memcmp(bytes, NM_BUFFERS_MAGIC, sizeof header.magic) == 0) {
        NM_TRY(read_header(ctx, &header, text, size));
        file->block = (nm_block_view){text + header.block_start, size - header.block_start};
        text += sizeof header;
        size = header.block_start - sizeof header;
    }
    return (file->json = nm_parse_json(ctx, text, size)) != NULL;
}

bool nm_document_file_decode(nm_ctx *ctx, nm_document_file *file, const json_t *asset, const nm_path *path) {
    nm_bytes bytes = nm_decode_asset(ctx, asset, path);
    NM_TRY(file->decoded = bytes.data);
    return nm_document_file_open(ctx, file, bytes.data, bytes.size) || nm_blame_encoded(ctx, path);
}

bool nm_blame_encoded(nm_ctx *ctx, const nm_path *asset_path) {
    const nm_path *path = NM_KEY(asset_path, "base64");
    if (!nm_ctx_error(ctx)->pointer[0])
        return nm_blame_path(ctx, path);
    nm_error inner;
    nm_ctx_recover(ctx, &inner);
    return nm_fail_at(ctx, path, inner.code, "In this asset, at %s: %s", inner.pointer, inner.detail);
}
