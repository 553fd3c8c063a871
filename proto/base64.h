// Base64 in the standard alphabet, padded. libsodium's takes constant time, for secrets, and is too slow for meshes.
#pragma once

#include "proto/sink.h"

static inline size_t nm_base64_length(size_t size) {
    return (size + 2) / 3 * 4;
}

// Does not terminate the text.
void nm_base64_encode(char *out, const void *bytes, size_t size);
void nm_write_base64(nm_sink *sink, const nm_output *bytes);

// `out` has room for length / 4 * 3 bytes. False if the text, less its `ignored` characters, is not base64.
NM_CHECKED bool nm_base64_decode(void *out, size_t *size, const char *text, size_t length, const char *ignored);
// The same, but also false if the context fails meanwhile.
NM_CHECKED bool nm_base64_read(nm_ctx *ctx, void *out, size_t *size, const char *text, size_t length,
                               const char *ignored);
