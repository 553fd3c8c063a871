// Assets: any bytes, named by their hash or written in place.
#pragma once

#include "core/geometry/resource.h"
#include "proto/reader.h"

// The bytes of an entry's member `asset`: an id, or {"media_type": ..., "base64": ...}. `data` is NULL on failure.
NM_CHECKED nm_bytes nm_read_asset(const nm_reader *reader, const json_t *entry, const nm_path *path);
// Those of {"media_type": ..., "base64": ...} itself.
NM_CHECKED nm_bytes nm_decode_asset(nm_ctx *ctx, const json_t *asset, const nm_path *path);

// An asset on its way into a store.
typedef struct nm_upload {
    nm_bytes bytes;                   // borrowed
    const char *media_type;           // as the client labels it; may be NULL
    const nm_geometry *geometry;      // set, for the caller to release, by a kind that reads as geometry
    const struct nm_picture *picture; // likewise
} nm_upload;

// Tells the asset's kind from its bytes and checks that they can be read. Gives an object with one member, which is
// named for the kind and describes the asset; NULL on failure.
NM_CHECKED json_t *nm_examine_asset(nm_ctx *ctx, nm_upload *upload);
