// Copies of chosen elements, each standing alone, in place of a component.
#pragma once

#include "core/geometry/attributes.h"

// `amounts` are integers, indexed like the domain; a negative one is none. Each copy's number among those of its
// original is stored as `number`, unless that is NULL. Every copy but the first gets new point ids.
NM_CHECKED nm_component *nm_duplicate(nm_ctx *ctx, const nm_component *source, nm_domain domain, const nm_mask *chosen,
                                      nm_column amounts, const nm_name *number);
