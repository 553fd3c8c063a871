#include "proto/files/distinct.h"

// A large table misses the cache, so the slots of later rows are asked for early.
enum { ROWS_AHEAD = 16 };

static uint32_t word_at(const uint32_t *row, int index) {
    return row[index] == 0x80000000U ? 0 : row[index];
}

static uint64_t hash_of(const uint32_t *row, int width) {
    uint64_t hash = 0;
    for (int i = 0; i < width; i++) {
        hash = (hash ^ word_at(row, i)) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash;
}

static bool are_equal(const uint32_t *a, const uint32_t *b, int width) {
    for (int i = 0; i < width; i++)
        NM_TRY(word_at(a, i) == word_at(b, i));
    return true;
}

bool nm_find_distinct(nm_ctx *ctx, nm_distinct *out, const void *rows, int count, int width) {
    int64_t capacity = 4;
    while (capacity < count + count / 2LL)
        capacity *= 2;
    NM_AUTO int32_t *slots = NM_NEW_ZEROED(ctx, int32_t, capacity); // a row plus one
    NM_TRY(slots && (out->numbers = NM_NEW(ctx, int32_t, count)) && (out->firsts = NM_NEW(ctx, int32_t, count)));
    const uint32_t *words = rows;
    int64_t probes = 0;
    for (int i = 0; i < count; i++) {
        const uint32_t *row = words + (size_t)i * width;
        if (count - i > ROWS_AHEAD)
            __builtin_prefetch(&slots[hash_of(row + (size_t)ROWS_AHEAD * width, width) & (capacity - 1)]);
        uint64_t slot = hash_of(row, width);
        for (;; slot++) {
            slot &= capacity - 1;
            NM_TRY(nm_poll_at(ctx, probes++));
            if (!slots[slot] || are_equal(row, words + (size_t)(slots[slot] - 1) * width, width))
                break;
        }
        if (slots[slot]) {
            out->numbers[i] = out->numbers[slots[slot] - 1];
        } else {
            slots[slot] = i + 1;
            out->firsts[out->count] = i;
            out->numbers[i] = out->count++;
        }
    }
    return true;
}
