// Finds the equal rows of an array, such as the corners that lie at one vertex.
#pragma once

#include "core/base/context.h"

// Zeroed, it is empty.
typedef struct nm_distinct {
    int32_t *numbers; // for each row: equal rows share one, and they count up as they first appear
    int32_t *firsts;  // for each number, the first row that has it
    int count;
} nm_distinct;

static inline void nm_distinct_release(nm_distinct *distinct) {
    nm_release(distinct->numbers);
    nm_release(distinct->firsts);
}
#define NM_AUTO_DISTINCT __attribute__((cleanup(nm_distinct_release))) nm_distinct

// Rows of `width` 32-bit words. Floats are compared by their bits, but minus zero is zero.
NM_CHECKED bool nm_find_distinct(nm_ctx *ctx, nm_distinct *out, const void *rows, int count, int width);
