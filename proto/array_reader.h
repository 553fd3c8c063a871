// Reads a document's flat arrays of numbers: JSON arrays, or views into the block of a `buffers` file.
#pragma once

#include "proto/buffers.h"
#include "proto/json_path.h"
#include "proto/numbers.h"

// Borrows the document, the block and the parent of its path.
typedef struct nm_flat_array {
    nm_path path;
    size_t length;      // in numbers
    const json_t *json; // or else these two
    const uint8_t *bytes;
    nm_number stored;
} nm_flat_array;

// Finds the member `key` of `object`; one that is absent or null is empty. Its length is a multiple of `width`.
NM_CHECKED bool nm_flat_array_open(nm_ctx *ctx, nm_flat_array *out, nm_block_view block, const json_t *object,
                                   const char *key, int width, const nm_path *path);

// `out` has room for array->length numbers. Fails on a value that the kind of number cannot hold.
NM_CHECKED bool nm_flat_array_read(nm_ctx *ctx, void *out, nm_number number, const nm_flat_array *array);
