// As in Blender, a node is in a zone if it depends on the zone's input node other than through its output node.
#pragma once

#include "core/graph/graph.h"

// For each of the group's nodes, the output node of the innermost zone that it is in, or -1. An input node is in its
// own zone, and an output node is not. Fails if the links form a cycle, or if zones overlap.
NM_CHECKED const int32_t *nm_find_zones(nm_ctx *ctx, const nm_group *group);
