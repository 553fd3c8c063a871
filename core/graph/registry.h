// Every node type that is built in, sorted by name.
#pragma once

#include "core/graph/node_type.h"

int nm_node_type_count(void);
const nm_node_type *nm_node_type_at(int index);

// By Blender's identifier, with or without its prefix. NULL if there is none.
const nm_node_type *nm_node_type_find(const char *name);
// "MeshGrid" for "GeometryNodeMeshGrid".
const char *nm_node_short_name(const char *name);
