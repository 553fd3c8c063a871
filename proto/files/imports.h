// A scene's `files`, for the Import nodes.
#pragma once

#include "proto/assets.h"

// Makes the resource's content, an nm_importer. A file that is named as OBJ, PLY or STL is read here, once for all
// runs.
NM_CHECKED bool nm_read_file_entry(const nm_reader *reader, nm_resource *resource, const json_t *entry,
                                   const nm_path *path);

// Text that is no geometry, as a kind of asset: a table or any other text, if the client labels it so.
bool nm_is_text_upload(const nm_upload *upload);
NM_CHECKED json_t *nm_describe_text_upload(nm_ctx *ctx, nm_upload *upload);
