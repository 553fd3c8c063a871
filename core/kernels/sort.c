// A radix sort, least significant byte first, that skips the bytes in which no two keys differ. Half of a key at a time
// travels with its index, so that every pass reads in order.
#include "core/kernels/sort.h"

#include "core/base/context.h"
#include "core/base/stoppable.h"
#include "core/geometry/array.h"

typedef struct item {
    uint32_t half;
    int32_t index;
} item;

static bool order_by_byte(nm_ctx *ctx, item *out, const item *items, int count, int shift) {
    int32_t starts[256 + 1] = {0};
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        starts[(uint8_t)(items[i].half >> shift)]++;
    }
    NM_TRY(nm_sizes_to_offsets(ctx, starts, 256, "keys"));
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        out[starts[(uint8_t)(items[i].half >> shift)]++] = items[i];
    }
    return true;
}

// `items` has room for twice the count.
static bool order_by_half(nm_ctx *ctx, int32_t *order, item *items, const uint64_t *keys, int count, int first_bit) {
    item *spare = items + count;
    uint32_t differing = 0;
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        items[i] = (item){(uint32_t)(keys[order[i]] >> first_bit), order[i]};
        differing |= items[i].half ^ items[0].half;
    }
    for (int shift = 0; shift < 32; shift += 8) {
        if (!(uint8_t)(differing >> shift))
            continue;
        NM_TRY(order_by_byte(ctx, spare, items, count, shift));
        item *ordered = spare;
        spare = items;
        items = ordered;
    }
    NM_FOR_POLLING (ctx, i, count)
        order[i] = items[i].index;
    return true;
}

int32_t *nm_sorted_order(nm_ctx *ctx, const uint64_t *keys, int count) {
    NM_AUTO int32_t *order = nm_array_indices(ctx, count);
    NM_AUTO item *items = NM_NEW(ctx, item, 2 * (int64_t)count);
    NM_TRY(order && items);
    uint64_t differing = 0;
    NM_FOR_POLLING (ctx, i, count)
        differing |= keys[i] ^ keys[0];
    for (int first_bit = 0; first_bit < 64; first_bit += 32)
        NM_TRY(!(uint32_t)(differing >> first_bit) || order_by_half(ctx, order, items, keys, count, first_bit));
    return NM_TAKE(order);
}
