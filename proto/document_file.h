// A document that comes as the bytes of a file: JSON, or `buffers`. The bytes tell which.
#pragma once

#include "proto/buffers.h"
#include "proto/reader.h"

// Zeroed, it is closed.
typedef struct nm_document_file {
    json_t *json;
    nm_block_view block;
    const void *decoded; // the bytes, where the file owns them
} nm_document_file;

void nm_document_file_close(nm_document_file *file);
#define NM_AUTO_DOCUMENT_FILE __attribute__((cleanup(nm_document_file_close))) nm_document_file

// Borrows the bytes.
NM_CHECKED bool nm_document_file_open(nm_ctx *ctx, nm_document_file *file, const void *bytes, size_t size);
// From {"media_type": ..., "base64": ...}.
NM_CHECKED bool nm_document_file_decode(nm_ctx *ctx, nm_document_file *file, const json_t *asset, const nm_path *path);
// For an error inside the file of that asset, where no pointer reaches: the place moves to the message. Returns false.
bool nm_blame_encoded(nm_ctx *ctx, const nm_path *asset_path);

// A geometry document that lies in the file.
NM_CHECKED const nm_geometry *nm_read_geometry_in_file(const nm_reader *reader, const nm_document_file *file,
                                                       const json_t *json, const nm_path *path);
