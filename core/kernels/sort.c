// A radix sort, least significant byte first, that skips the bytes in which no two keys differ.
#include "core/kernels/sort.h"

#include "core/base/context.h"
#include "core/geometry/array.h"

static bool order_by_byte(nm_ctx *ctx, int32_t *out, const int32_t *order, const uint64_t *keys, int count, int shift) {
    int32_t starts[256 + 1] = {0};
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        starts[(uint8_t)(keys[i] >> shift)]++;
    }
    NM_TRY(nm_sizes_to_offsets(ctx, starts, 256, "keys"));
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        out[starts[(uint8_t)(keys[order[i]] >> shift)]++] = order[i];
    }
    return true;
}

int32_t *nm_sorted_order(nm_ctx *ctx, const uint64_t *keys, int count) {
    NM_AUTO int32_t *order = nm_array_indices(ctx, count);
    NM_AUTO int32_t *spare = NM_NEW(ctx, int32_t, count);
    NM_TRY(order && spare);
    uint64_t differing = 0;
    for (int i = 1; i < count; i++)
        differing |= keys[i] ^ keys[0];
    for (int shift = 0; shift < 64; shift += 8) {
        if (!(uint8_t)(differing >> shift))
            continue;
        NM_TRY(order_by_byte(ctx, spare, order, keys, count, shift));
        int32_t *ordered = spare;
        spare = order;
        order = ordered;
    }
    return NM_TAKE(order);
}
