// What the readers of graphs, requests and geometry share.
#pragma once

#include "core/base/map.h"
#include "core/eval/compiled.h"
#include "core/graph/closure.h"
#include "proto/json_path.h"

typedef struct nm_asset_source {
    // The geometry stored under `id`, for the caller to release; NULL if there is none.
    const nm_geometry *(*find_geometry)(void *store, const char *id);
    // Its bytes, likewise; `data` is NULL if there is none.
    nm_bytes (*find_bytes)(void *store, const char *id);
    // The graph that `graph` is the id or the document of, compiled, for the caller to release. NULL on failure; and
    // for an id that is not stored, without failing.
    const nm_compiled *(*find_graph)(void *store, nm_ctx *ctx, const json_t *graph, const nm_path *path);
    void *store;
    // What nm_picture_decode_raw makes of a stored picture, for the caller to release. NULL on failure.
    const struct nm_picture *(*find_picture)(void *store, const char *id);
} nm_asset_source;

// What the literals of one document or request borrow: the names of menu items, and the graphs of functions.
typedef struct nm_loans {
    nm_arena *arena; // keeps them
    nm_map graphs;   // by address, to count each once
    int nesting;     // as nm_graph's
    size_t bytes;    // of those graphs
} nm_loans;

// All but the arena, which is its owner's.
static inline void nm_loans_release(nm_loans *loans) {
    nm_map_release(&loans->graphs);
}
#define NM_AUTO_LOANS __attribute__((cleanup(nm_loans_release))) nm_loans

typedef struct nm_reader {
    nm_ctx *ctx;
    const nm_graph *graph;         // whose scene gives names their meaning; may be NULL
    const nm_asset_source *assets; // may be NULL
    nm_loans *loans;               // NULL where literals cannot be functions
    bool is_request;               // else `graph` is the one being read
} nm_reader;

// A literal of a socket type. Without `loans`, a menu's name is borrowed from `json`.
NM_CHECKED bool nm_read_literal(const nm_reader *reader, nm_value *out, nm_type type, const json_t *json,
                                const nm_path *path);

// {"group": NAME, "bind": {...}, "graph": id or document}.
NM_CHECKED const nm_closure *nm_read_closure(const nm_reader *reader, const json_t *json, const nm_path *path);

// An array of literals, or {"asset": ..., "output": NAME}.
NM_CHECKED bool nm_read_list(const nm_reader *reader, nm_value *out, nm_type type, const json_t *json,
                             const nm_path *path);
// Whether this can only be meant as a list: [1, 2, 3] is one of floats, but a single vector.
bool nm_is_list_literal(nm_type type, const json_t *json);

// An optional member of an attribute type, into an element of that type, which is left alone if it is absent or null.
NM_CHECKED bool nm_member_literal(const nm_reader *reader, void *element, nm_type type, const json_t *object,
                                  const char *key, const nm_path *path);

// The scene's material of this name, or a new one with the default look.
NM_CHECKED const nm_material *nm_resolve_material(const nm_reader *reader, const char *name);

// A geometry document, or {"asset": ...}; validated.
NM_CHECKED const nm_geometry *nm_read_geometry(const nm_reader *reader, const json_t *json, const nm_path *path);

// For an output of a result. The other objects there are bundles, and lists in a block.
bool nm_is_geometry_output(const json_t *json);

// A graph document. The graph keeps nothing of `json`, and keeps other graphs of *borrowed_bytes in all.
NM_CHECKED const nm_graph *nm_read_graph(nm_ctx *ctx, size_t *borrowed_bytes, const json_t *json,
                                         const nm_asset_source *assets, const nm_path *path);
