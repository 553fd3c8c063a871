// Open addressing with the probing that Python's dictionaries made known. A key is its own hash, so 0, 1, 2, ... stay
// in order. The table starts with eight slots, and doubles when it is half full.
#include "core/kernels/table_order.h"

#include <string.h>

typedef struct table {
    int32_t *slots; // the index of a key, or -1
    uint64_t size;
} table;

static void place(const table *into, const int32_t *keys, int32_t index) {
    uint64_t hash = (uint64_t)(int64_t)keys[index], perturbation = hash;
    while (into->slots[hash & (into->size - 1)] >= 0) {
        perturbation >>= 5;
        hash = 5 * hash + 1 + perturbation;
    }
    into->slots[hash & (into->size - 1)] = index;
}

int32_t *nm_table_order(nm_ctx *ctx, const int32_t *keys, int count) {
    NM_AUTO int32_t *order = NM_NEW(ctx, int32_t, count);
    NM_TRY(order);
    for (int64_t size = 8, placed = 0; placed < count; size *= 2) {
        NM_AUTO int32_t *slots = NM_NEW(ctx, int32_t, size);
        NM_TRY(slots);
        memset(slots, -1, (size_t)size * sizeof *slots);
        for (int32_t i = 0; i < NM_MIN(count, size / 2); i++) {
            NM_TRY(nm_poll_at(ctx, i));
            place(&(table){slots, (uint64_t)size}, keys, i < placed ? order[i] : i);
        }
        placed = 0;
        for (int64_t slot = 0; slot < size; slot++) {
            NM_TRY(nm_poll_at(ctx, slot));
            if (slots[slot] >= 0)
                order[placed++] = slots[slot];
        }
    }
    return NM_TAKE(order);
}
