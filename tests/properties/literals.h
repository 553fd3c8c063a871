// Random values, spelled as in a graph document.
#pragma once

#include "core/graph/node_type.h"

#include <jansson.h>

// `menu` has the items, if the type is a menu.
json_t *any_literal(nm_type type, nm_options menu);
// For a setting that is no mode. NULL leaves it at its default.
json_t *any_setting(const nm_setting *setting);

// Gives the document a scene, and the files that file_name_for() names.
void add_scene(json_t *document);
json_t *file_name_for(const nm_node_type *importer);
