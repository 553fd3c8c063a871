// Unpacks deflate streams, with libdeflate, and stops when the context does.
#pragma once

#include "core/base/context.h"

#include <libdeflate.h>

typedef struct nm_inflation {
    const void *packed;
    size_t packed_size;
    void *out;
    size_t room;
    bool is_gzip; // else it is zlib's format, and must fill the room

    enum libdeflate_result result;
    size_t read, size; // of a gzip stream
} nm_inflation;

// Fills in the last three members. False only if the context has failed, which a bad stream does not make it.
NM_CHECKED bool nm_inflate(nm_ctx *ctx, nm_inflation *job);
