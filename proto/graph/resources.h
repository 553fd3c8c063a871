// Reading a scene's images, fonts and files.
#pragma once

#include "proto/reader.h"

// The document's `images`, `fonts` and `files`, into `graph`, which is also the reader's.
NM_CHECKED bool nm_read_resources(const nm_reader *reader, nm_graph *graph, const json_t *document,
                                  const nm_path *path);

// An image or a font: a name, which the scene need not list, or an entry written in place.
NM_CHECKED const nm_resource *nm_read_resource_literal(const nm_reader *reader, nm_type type, const json_t *json,
                                                       const nm_path *path);
// The same without decoding a picture.
NM_CHECKED const nm_resource *nm_resolve_resource(const nm_reader *reader, nm_type type, const json_t *json,
                                                  const nm_path *path);
