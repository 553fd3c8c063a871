// The order in which people expect names: numbers by value, letters in any case, and "a.1" before "a 1".
#pragma once

#include "core/base/common.h"

// Negative, zero or positive, like strcmp.
int nm_natural_compare(const char *a, const char *b);

// The indices of the names in sorted order, as a counted array. Equal names keep theirs.
NM_CHECKED int32_t *nm_natural_order(nm_ctx *ctx, const char *const *names, int count);
