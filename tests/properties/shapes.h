// Small geometry documents, sound or degenerate, that all pass the validator.
#pragma once

#include <jansson.h>

json_t *any_geometry(void);
json_t *any_mesh_geometry(void);
// Mostly one that means something to a node or a writer.
const char *any_attribute_name(void);
