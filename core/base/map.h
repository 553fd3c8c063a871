// A hash map from 64-bit keys to non-negative integers. Zeroed, it is empty; release `entries` when done.
#pragma once

#include "core/base/memory.h"

typedef struct nm_map_entry {
    uint64_t key;
    int32_t value;
    bool used;
} nm_map_entry;

typedef struct nm_map {
    nm_map_entry *entries;
    size_t capacity;
    size_t count;
} nm_map;

// -1 if the key is absent.
int32_t nm_map_get(const nm_map *map, uint64_t key);
NM_CHECKED bool nm_map_put(nm_ctx *ctx, nm_map *map, uint64_t key, int32_t value);

static inline void nm_map_release(nm_map *map) {
    nm_release(NM_TAKE(map->entries));
}

#define NM_AUTO_MAP __attribute__((cleanup(nm_map_release)))
