// Blender's interpolation of values from one domain of a component to another.
#pragma once

#include "core/geometry/component.h"

// Both domains belong to the component. `source` is a counted array, which is shared if they are the same.
NM_CHECKED const void *nm_adapt_domain(nm_ctx *ctx, const nm_component *component, nm_type type, const void *source,
                                       nm_domain from, nm_domain to);
