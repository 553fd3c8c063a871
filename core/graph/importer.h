// How the Import nodes read one of a scene's files, whose formats the core knows nothing of.
#pragma once

#include "core/geometry/resource.h"
#include "core/graph/node_type.h"

typedef enum nm_import_kind {
    NM_IMPORT_OBJ,
    NM_IMPORT_PLY,
    NM_IMPORT_STL,
    NM_IMPORT_CSV,
    NM_IMPORT_TEXT
} nm_import_kind;

// What a file's `content` starts with.
typedef struct nm_importer {
    // A geometry, or for text a string, for the caller to release. NULL on failure.
    const void *(*import)(nm_ctx *ctx, const nm_resource *file, nm_import_kind kind, char delimiter);
} nm_importer;

// Such a node declares no settings. Its reader gives it one, whose block is the nm_resources of its own graph, since
// a function may run under another's scene.
bool nm_imports_files(const nm_node_type *type);
