#include "proto/interner.h"

#include "core/base/context.h"

#include <string.h>

enum { SAMPLED_WORDS = 32 };

typedef struct nm_interned {
    const void *block;
    size_t size;
} nm_interned;

void nm_interner_release(nm_interner *interner) {
    for (int i = 0; i < interner->count; i++)
        nm_release(interner->arrays[i].block);
    nm_release(interner->arrays);
    nm_map_release(&interner->by_hash);
}

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 32;
}

// Reads eight bytes out of every `stride`.
static uint64_t hash_bytes(uint64_t hash, const uint8_t *bytes, size_t size, size_t stride) {
    size_t at = 0;
    uint64_t word;
    for (; at + sizeof word <= size; at += stride) {
        memcpy(&word, bytes + at, sizeof word);
        hash = mix(hash, word);
    }
    for (; at < size; at++)
        hash = mix(hash, bytes[at]);
    return hash;
}

static bool holds(const nm_interned *array, const void *block, size_t size) {
    return array->size == size && (size == 0 || array->block == block || memcmp(array->block, block, size) == 0);
}

int nm_intern(nm_ctx *ctx, nm_interner *interner, const void *block, size_t size) {
    // A sample tells most arrays apart, so large ones are seldom read in full.
    uint64_t key = hash_bytes(mix(1, size), block, size, NM_MAX(size / SAMPLED_WORDS, sizeof key));
    int found = nm_map_get(&interner->by_hash, key);
    if (found >= 0 && holds(&interner->arrays[found], block, size))
        return found;
    if (found >= 0) {
        key = hash_bytes(key, block, size, sizeof key);
        found = nm_map_get(&interner->by_hash, key);
        if (found >= 0 && holds(&interner->arrays[found], block, size))
            return found;
    }

    int64_t count = (int64_t)interner->count + 1;
    if (!nm_check_count(ctx, count, "arrays") || !NM_RESERVE(ctx, interner->arrays, count) ||
        !nm_map_put(ctx, &interner->by_hash, key, interner->count))
        return -1;
    interner->arrays[interner->count] = (nm_interned){nm_retain(block), size};
    return interner->count++;
}
