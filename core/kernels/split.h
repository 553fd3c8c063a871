// Cuts a component into a piece for each group of its elements.
#pragma once

#include "core/geometry/attributes.h"

// Takes the piece. False ends the work.
typedef bool nm_piece_sink(nm_ctx *ctx, int group, nm_component *piece, void *data);

// Each piece is the subset that its group's elements give, and goes to `sink` in the order of the groups. No element is
// in two groups. A mesh is read only once, however many pieces there are.
NM_CHECKED bool nm_split(nm_ctx *ctx, const nm_component *source, nm_domain domain, nm_groups groups,
                         nm_piece_sink *sink, void *data);
