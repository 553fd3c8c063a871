// Which NaN a sum of two NaNs gives depends on the order of its operands, and so on the compiler and the vector width.
// A format that writes floats' bits has to settle on one.
#pragma once

#include "core/base/context.h"

// The first `count` floats of a counted array, with every NaN the positive quiet one.
// An array without NaN is shared, not copied.
NM_CHECKED const float *nm_with_plain_nans(nm_ctx *ctx, const float *array, size_t count);
