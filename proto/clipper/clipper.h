// Node trees as the Blender add-on Tree Clipper shares them: its JSON, and that as text for a clipboard.
#pragma once

#include "proto/json_path.h"

// A file or a body that begins with "TreeClipper::", as a string. NULL, without failing, for any other.
NM_CHECKED json_t *nm_clipboard_string(nm_ctx *ctx, const char *bytes, size_t size);
// An export, or a string of clipboard text.
bool nm_is_tree_clipper(const json_t *graph);
// The id in a `graph` that names a stored graph. NULL if it holds the graph itself.
const char *nm_stored_graph_id(const json_t *graph);

// The export in a string of clipboard text.
NM_CHECKED json_t *nm_decode_clipboard(nm_ctx *ctx, const json_t *text);

// A new reference to `graph`, or to its translation if it is Tree Clipper's.
NM_CHECKED json_t *nm_as_graph_document(nm_ctx *ctx, const json_t *graph, const nm_path *path);
