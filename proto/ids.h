// The names of stored things, in hexadecimal. Graphs and assets are named by their content, with BLAKE2b-256.
#pragma once

#include "proto/reader.h"

typedef struct nm_id {
    char text[65];
} nm_id;

nm_id nm_id_of_bytes(const void *bytes, size_t size);
nm_id nm_id_random(void);

// The same for documents that differ only in the order of keys, in how a number or a node type is spelt, or in whether
// an asset is named or written in place. It asks `assets` (may be NULL) for each asset and stored graph that the
// document names, and a document that misses one never gets the id of one that has it.
NM_CHECKED bool nm_id_of_document(nm_ctx *ctx, nm_id *id, const json_t *document, const nm_asset_source *assets);
// For a cache's keys, which no client sees. It does tell an asset that is named from one in place: two names give the
// same geometry, and nodes can tell that from two equal ones.
NM_CHECKED bool nm_id_of_literals(nm_ctx *ctx, nm_id *id, const json_t *literals, const nm_asset_source *assets);
