// Reading materials, objects and collections.
#pragma once

#include "proto/reader.h"

// All of the document's scene, into `graph`, which is also the reader's.
NM_CHECKED bool nm_read_scene(const nm_reader *reader, nm_graph *graph, const json_t *document, const nm_path *path);

// A name from the scene, or an entry written in place.
NM_CHECKED const void *nm_read_scene_literal(const nm_reader *reader, nm_type type, const json_t *json,
                                             const nm_path *path);

bool nm_lists_material(const nm_reader *reader, const char *name);
