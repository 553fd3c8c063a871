// Pictures, fonts and files: what a scene holds as the bytes of an asset.
#pragma once

#include "core/base/common.h"

// Owns `data`, a counted block of at least this size. Zeroed, it holds nothing.
typedef struct nm_bytes {
    const uint8_t *data;
    size_t size;
} nm_bytes;

// Releases through the first member.
#define NM_AUTO_BYTES NM_AUTO nm_bytes

// The block of an image or a font value, or one of a scene's files. A counted object that never changes once built.
typedef struct nm_resource {
    nm_bytes bytes;      // `data` is NULL for a name that the scene does not list
    const void *content; // counted, or NULL: what its kind makes of the bytes and of the entry's options
    char name[];
} nm_resource;

// Sorted by name.
typedef struct nm_resources {
    const nm_resource **entries;
    int count;
} nm_resources;

// With a name alone, for the caller to fill in.
NM_CHECKED nm_resource *nm_resource_new(nm_ctx *ctx, const char *name);

// Borrowed; NULL if there is none of this name.
const nm_resource *nm_resource_find(nm_resources resources, const char *name);
