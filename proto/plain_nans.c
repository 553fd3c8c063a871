#include "proto/plain_nans.h"

#include "core/base/parallel.h"

#include <stdatomic.h>

enum { INFINITY_BITS = 0x7f800000, PLAIN_NAN = 0x7fc00000, BLOCK = 64 };

typedef struct search {
    const int32_t *bits;
    atomic_bool found;
} search;

static bool is_nan(int32_t bits) {
    return (bits & INT32_MAX) > INFINITY_BITS;
}

// Loops of a fixed length become vector instructions.
static void search_blocks(void *data, int begin, int end) {
    search *s = data;
    int32_t found = 0;
    for (const int32_t *at = s->bits + (size_t)begin * BLOCK; at < s->bits + (size_t)end * BLOCK; at += BLOCK) {
        for (int i = 0; i < BLOCK; i++)
            found |= INFINITY_BITS - (at[i] & INT32_MAX);
    }
    if (found < 0)
        s->found = true;
}

const float *nm_with_plain_nans(nm_ctx *ctx, const float *array, size_t count) {
    search s = {(const int32_t *)array};
    NM_TRY(nm_parallel_for(ctx, (int)(count / BLOCK), NM_GRAIN / 4, search_blocks, &s));
    bool found = s.found;
    for (size_t i = count - count % BLOCK; i < count; i++)
        found |= is_nan(s.bits[i]);
    if (!found)
        return nm_retain(array);
    NM_AUTO int32_t *plain = NM_NEW(ctx, int32_t, (int64_t)count);
    NM_TRY(plain);
    for (size_t i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, (int64_t)i));
        plain[i] = is_nan(s.bits[i]) ? PLAIN_NAN : s.bits[i];
    }
    return (const float *)NM_TAKE(plain);
}
