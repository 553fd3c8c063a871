// What a muted node passes on when its document states no internal links.
#pragma once

#include "core/graph/graph.h"

// How well an input suits an output; higher is better, and 0 is not at all.
enum { NM_SAME_TYPE = 5 };
int nm_mute_suitability(nm_type input, nm_type output);

// Chooses for each output of a node of known type, once its inputs have their origins.
void nm_mute_choose_inputs(nm_node *node);

// A muted node that would be refused. Its sockets are unknown, so its inputs are just its links, and it has an output
// for each type that a reader may have, numbered by that type.
static inline bool nm_is_muted_unknown(const nm_node *node) {
    return node->muted && node->problem;
}
