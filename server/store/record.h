// A graph or an asset that a client has uploaded.
#pragma once

#include "core/kernels/picture.h"
#include "server/store/common.h"

#include <sys/queue.h>

typedef enum nm_record_kind { NM_GRAPH_RECORD, NM_ASSET_RECORD, NM_RECORD_KIND_COUNT } nm_record_kind;

extern const char *const nm_record_kind_names[NM_RECORD_KIND_COUNT];

typedef struct nm_record nm_record;

// The records that something needs, kept alive for it. Zeroed, it is empty.
typedef struct nm_holdings {
    const nm_record **records;
    int count;
} nm_holdings;

// A counted object. Once it is stored, only its last four members change.
struct nm_record {
    nm_id id;
    nm_record_kind kind;
    double created;
    size_t bytes;                   // all that it occupies
    nm_blob content;                // as it was uploaded
    nm_blob summary;                // JSON, for clients
    const char *name;               // a graph's main group, as a counted string
    nm_holdings needs;              // the assets and graphs that a graph names, and those that they need
    _Atomic(const void *) geometry; // an asset, once it is decoded
    _Atomic(const void *) picture;  // likewise
    LIST_ENTRY(nm_record) in_use;   // once work has been given that geometry
    bool deleted;                   // the library's own
};

// Copies the content.
NM_CHECKED nm_record *nm_record_new(nm_ctx *ctx, nm_record_kind kind, const nm_id *id, nm_blob content);

// An asset that was loaded from a store is decoded on first use, so that a server starts quickly.
NM_CHECKED const nm_geometry *nm_record_geometry(nm_ctx *ctx, const nm_record *asset);
NM_CHECKED const nm_picture *nm_record_picture(nm_ctx *ctx, const nm_record *asset);

// For nm_page_fill.
bool nm_record_is_listed(const void *item, const void *kind);

// Normals, search trees and such gather on an asset's geometry. For a server that is short of memory, this lets go of
// each that work has used and nothing holds now. It is decoded again when it is next wanted.
void nm_records_shed(void);

// Borrowed; NULL if it is not held.
const nm_record *nm_holdings_find(const nm_holdings *holdings, nm_record_kind kind, const char *id);
NM_CHECKED bool nm_holdings_add(nm_ctx *ctx, nm_holdings *holdings, const nm_record *record);
NM_CHECKED bool nm_holdings_add_all(nm_ctx *ctx, nm_holdings *holdings, const nm_holdings *others);
void nm_holdings_release(nm_holdings *holdings);
