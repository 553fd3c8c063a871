// Writes geometry documents.
#pragma once

#include "proto/interner.h"
#include "proto/json_writer.h"

// The block of a `buffers` file, in which equal arrays lie once. Start with {.sink.ctx = ctx}.
typedef struct nm_array_block {
    nm_sink sink;
    nm_interner arrays;
    size_t *offsets; // of each of them
} nm_array_block;

void nm_array_block_release(nm_array_block *block);
#define NM_AUTO_ARRAY_BLOCK __attribute__((cleanup(nm_array_block_release))) nm_array_block

// Puts a counted array into the block, and says where in the object that is open.
NM_CHECKED bool nm_write_view_members(nm_json_writer *writer, nm_array_block *block, nm_type type, const void *array,
                                      int64_t count);

// Arrays go to `block`, or into the text if that is NULL. A NULL geometry is empty.
NM_CHECKED bool nm_write_geometry(nm_json_writer *writer, nm_array_block *block, const char *key,
                                  const nm_geometry *geometry);
