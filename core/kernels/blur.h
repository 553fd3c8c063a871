// Mixes each element's value with those of its neighbours, again and again.
#pragma once

#include "core/geometry/component.h"

// Whether elements have neighbours here: a mesh's vertices, edges and faces, and the points of curves.
bool nm_can_blur(nm_kind kind, nm_domain domain);

// `values` is a counted array of floats, integers, vectors or colours. An element's own value weighs 1, and each of its
// neighbours' as much as the element's entry in `weights`.
NM_CHECKED const void *nm_blurred(nm_ctx *ctx, const nm_component *component, nm_domain domain, nm_type type,
                                  const void *values, nm_column weights, int iterations);
