// The `buffers` container: a header, a JSON document, and the block that holds the document's arrays.
#pragma once

#include "core/base/common.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "arrays are sent as they lie in memory");

#define NM_BUFFERS_MAGIC "NMBF"
enum { NM_BUFFERS_VERSION = 1, NM_BUFFERS_ALIGNMENT = 16 };

typedef struct nm_buffers_header {
    char magic[4];
    uint32_t version;
    uint32_t block_start; // the document lies between the header and here, padded with spaces
} nm_buffers_header;

// Without a block, as in plain JSON, `bytes` is NULL.
typedef struct nm_block_view {
    const uint8_t *bytes;
    size_t size;
} nm_block_view;
