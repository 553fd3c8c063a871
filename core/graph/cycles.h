#pragma once

#include "core/graph/graph.h"

// The group's nodes, each after those that it links to, and a zone's output node after its input node. Fails on a
// cycle, even one that reaches no output, as Blender does.
NM_CHECKED const int32_t *nm_order_nodes(nm_ctx *ctx, const nm_group *group);
