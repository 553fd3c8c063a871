// A graph or an asset that a client has uploaded.
#pragma once

#include "server/store/common.h"

typedef enum nm_record_kind { NM_GRAPH_RECORD, NM_ASSET_RECORD, NM_RECORD_KIND_COUNT } nm_record_kind;

extern const char *const nm_record_kind_names[NM_RECORD_KIND_COUNT];

typedef struct nm_record nm_record;

// The records that something needs, kept alive for it. Zeroed, it is empty.
typedef struct nm_holdings {
    const nm_record **records;
    int count;
} nm_holdings;

// A counted object that never changes once it is stored.
struct nm_record {
    nm_id id;
    nm_record_kind kind;
    double created;
    size_t bytes;                // all that it occupies
    nm_blob content;             // as it was uploaded
    nm_blob summary;             // JSON, for clients
    const char *name;            // a graph's main group, as a counted string
    nm_holdings assets;          // that a graph names
    const nm_geometry *geometry; // an asset, decoded
};

// Copies the content.
NM_CHECKED nm_record *nm_record_new(nm_ctx *ctx, nm_record_kind kind, const nm_id *id, nm_blob content);

// Borrowed; NULL if it is not held.
const nm_record *nm_holdings_find(const nm_holdings *holdings, nm_record_kind kind, const char *id);
NM_CHECKED bool nm_holdings_add(nm_ctx *ctx, nm_holdings *holdings, const nm_record *record);
NM_CHECKED bool nm_holdings_add_all(nm_ctx *ctx, nm_holdings *holdings, const nm_holdings *others);
void nm_holdings_release(nm_holdings *holdings);
