#pragma once

#include "core/graph/graph.h"

// Fails if the group's links form a cycle. As in Blender, it need not reach an output, and a call of a group counts as
// one node.
NM_CHECKED bool nm_check_acyclic(nm_ctx *ctx, const nm_group *group);
