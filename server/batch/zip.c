#include "server/batch/zip.h"

#include "core/base/limits.h"

#include <libdeflate.h>
#include <string.h>
#include <time.h>

enum {
    LOCAL_HEADER = 0x04034b50,
    DATA_DESCRIPTOR = 0x08074b50,
    DIRECTORY_HEADER = 0x02014b50,
    WIDE_END = 0x06064b50,
    WIDE_END_LOCATOR = 0x07064b50,
    END = 0x06054b50,
    WIDE_FIELDS = 1, // the tag of ZIP64's extra field
    PLAIN_VERSION = 20,
    WIDE_VERSION = 45,
    MADE_ON_UNIX = 3 << 8,
    HAS_DESCRIPTOR = 1 << 3,
    NAME_IS_UTF8 = 1 << 11,
    DEFLATED = 8,
    FILE_MODE = 0100644,
};

void nm_zip_release(nm_zip *zip) {
    nm_release(zip->out.bytes);
    nm_release(zip->directory.bytes);
}

static void put_bytes(nm_zip *zip, nm_blob *to, const void *bytes, size_t size) {
    if (!NM_RESERVE(zip->ctx, to->bytes, (int64_t)(to->size + size)))
        return;
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
    zip->offset += to == &zip->out ? size : 0;
}

// Little-endian. A number too large for its field fills it with ones, which sends readers to the wide one.
static void put(nm_zip *zip, nm_blob *to, int size, uint64_t number) {
    uint8_t bytes[sizeof number];
    bool fits = size == sizeof number || number >> (8 * size) == 0;
    for (int i = 0; i < size; i++)
        bytes[i] = fits ? (uint8_t)(number >> (8 * i)) : UINT8_MAX;
    put_bytes(zip, to, bytes, (size_t)size);
}

static uint32_t dos_time(double seconds) {
    struct tm parts;
    gmtime_r(&(time_t){(time_t)seconds}, &parts);
    return (uint32_t)NM_CLAMP(parts.tm_year - 80, 0, 127) << 25 |
           (uint32_t)((parts.tm_mon + 1) << 21 | parts.tm_mday << 16 | parts.tm_hour << 11 | parts.tm_min << 5 |
                      parts.tm_sec / 2);
}

// A local header, or the directory's, which has a few fields more.
static void put_header(nm_zip *zip, nm_blob *to, const nm_zip_entry *file) {
    bool in_directory = to == &zip->directory;
    bool wide_size = file->size >= UINT32_MAX;
    bool wide_offset = in_directory && file->offset >= UINT32_MAX;
    int wide_bytes = 16 * wide_size + 8 * wide_offset;
    put(zip, to, 4, in_directory ? DIRECTORY_HEADER : LOCAL_HEADER);
    if (in_directory)
        put(zip, to, 2, MADE_ON_UNIX | WIDE_VERSION);
    put(zip, to, 2, wide_bytes ? WIDE_VERSION : PLAIN_VERSION);
    put(zip, to, 2, NAME_IS_UTF8 | (file->grows ? HAS_DESCRIPTOR : 0));
    put(zip, to, 2, file->grows ? DEFLATED : 0);
    put(zip, to, 4, dos_time(zip->time));
    put(zip, to, 4, file->crc32);
    put(zip, to, 4, file->packed_size);
    put(zip, to, 4, file->size);
    put(zip, to, 2, strlen(file->path));
    put(zip, to, 2, wide_bytes ? 4 + (uint64_t)wide_bytes : 0);
    if (in_directory) {
        put(zip, to, 6, 0); // no comment, the first disk, no internal attributes
        put(zip, to, 4, (uint64_t)FILE_MODE << 16);
        put(zip, to, 4, file->offset);
        zip->file_count++;
    }
    put_bytes(zip, to, file->path, strlen(file->path));
    if (wide_bytes)
        put(zip, to, 4, WIDE_FIELDS | (uint64_t)wide_bytes << 16);
    for (int i = 0; i < 2 * wide_size; i++)
        put(zip, to, 8, file->size);
    if (wide_offset)
        put(zip, to, 8, file->offset);
}

void nm_zip_add_file(nm_zip *zip, const char *path, uint64_t size, uint32_t crc32) {
    const nm_zip_entry file = {path, zip->offset, size, size, crc32};
    put_header(zip, &zip->out, &file);
    put_header(zip, &zip->directory, &file);
    zip->offset += size;
}

void nm_zip_begin_file(nm_zip *zip, const char *path) {
    zip->growing = (nm_zip_entry){path, zip->offset, .grows = true};
    put_header(zip, &zip->out, &zip->growing);
}

// As DEFLATE's stored blocks, which let a reader that cannot seek find the file's end.
static void put_block(nm_zip *zip, const void *bytes, uint16_t size, bool is_last) {
    put(zip, &zip->out, 5, is_last | (uint64_t)size << 8 | (uint64_t)(uint16_t)~size << 24);
    put_bytes(zip, &zip->out, bytes, size);
    zip->growing.size += size;
    zip->growing.packed_size += 5U + size;
    zip->growing.crc32 = libdeflate_crc32(zip->growing.crc32, bytes, size);
}

void nm_zip_write(nm_zip *zip, const void *bytes, size_t size) {
    for (size_t done = 0; done < size; done += UINT16_MAX)
        put_block(zip, (const char *)bytes + done, (uint16_t)NM_MIN(size - done, UINT16_MAX), false);
}

void nm_zip_end_file(nm_zip *zip) {
    const nm_zip_entry *file = &zip->growing;
    put_block(zip, "", 0, true);
    if (file->packed_size >= UINT32_MAX)
        nm_refuse(zip->ctx, NM_LIMIT_FILE, "%s is too large for an archive.", file->path);
    put(zip, &zip->out, 4, DATA_DESCRIPTOR);
    put(zip, &zip->out, 4, file->crc32);
    put(zip, &zip->out, 4, file->packed_size);
    put(zip, &zip->out, 4, file->size);
    put_header(zip, &zip->directory, file);
}

static void put_extent(nm_zip *zip, int count_bytes, int size_bytes, uint64_t directory_size) {
    put(zip, &zip->directory, count_bytes, zip->file_count); // on this disk, and in all
    put(zip, &zip->directory, count_bytes, zip->file_count);
    put(zip, &zip->directory, size_bytes, directory_size);
    put(zip, &zip->directory, size_bytes, zip->offset);
}

void nm_zip_finish(nm_zip *zip) {
    enum { WIDE_END_BYTES = 44 };
    nm_blob *to = &zip->directory;
    uint64_t size = to->size;
    if (zip->file_count >= UINT16_MAX || zip->offset + size >= UINT32_MAX) {
        put(zip, to, 4, WIDE_END);
        put(zip, to, 8, WIDE_END_BYTES);
        put(zip, to, 2, MADE_ON_UNIX | WIDE_VERSION);
        put(zip, to, 2, WIDE_VERSION);
        put(zip, to, 8, 0); // all is on the first disk
        put_extent(zip, 8, 8, size);
        put(zip, to, 4, WIDE_END_LOCATOR);
        put(zip, to, 4, 0);
        put(zip, to, 8, zip->offset + size);
        put(zip, to, 4, 1); // disks
    }
    put(zip, to, 4, END);
    put(zip, to, 4, 0);
    put_extent(zip, 2, 4, size);
    put(zip, to, 2, 0); // no comment
}
