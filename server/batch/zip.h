// The records of a ZIP file, after PKWARE's APPNOTE 6.3, for one that is sent as it is made and may pass 4 GB. Nothing
// is compressed. Failures stay in the context.
#pragma once

#include "server/store/common.h"

typedef struct nm_zip_entry {
    const char *path;
    uint64_t offset, size, packed_size;
    uint32_t crc32;
    bool grows;
} nm_zip_entry;

// Start with the first two members.
typedef struct nm_zip {
    nm_ctx *ctx;
    double time; // of every file

    nm_blob out;       // what to send next. The caller empties it, by setting its size to zero
    nm_blob directory; // what to send last, once the archive is finished
    uint64_t offset;
    uint64_t file_count;
    nm_zip_entry growing;
} nm_zip;

void nm_zip_release(nm_zip *zip);

// The caller sends the file's own bytes after `out`.
void nm_zip_add_file(nm_zip *zip, const char *path, uint64_t size, uint32_t crc32);

// A file whose size is not known at its start, and is under 4 GB. The path must last until its end.
void nm_zip_begin_file(nm_zip *zip, const char *path);
void nm_zip_write(nm_zip *zip, const void *bytes, size_t size);
void nm_zip_end_file(nm_zip *zip);

void nm_zip_finish(nm_zip *zip);
