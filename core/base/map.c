#include "core/base/map.h"

// The entry that holds the key, or the free one where it belongs. Fibonacci hashing, linear probing.
static nm_map_entry *probe(const nm_map *map, uint64_t key) {
    size_t slot = (size_t)(((key ^ key >> 29) * 0x9e3779b97f4a7c15U) >> 32);
    for (;; slot++) {
        nm_map_entry *entry = &map->entries[slot & (map->capacity - 1)];
        if (!entry->used || entry->key == key)
            return entry;
    }
}

int32_t nm_map_get(const nm_map *map, uint64_t key) {
    if (!map->entries)
        return -1;
    const nm_map_entry *entry = probe(map, key);
    return entry->used ? entry->value : -1;
}

static bool grow(nm_ctx *ctx, nm_map *map) {
    nm_map grown = {.capacity = NM_MAX(2 * map->capacity, 32), .count = map->count};
    grown.entries = NM_NEW_ZEROED(ctx, nm_map_entry, (int64_t)grown.capacity);
    NM_TRY(grown.entries);
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->entries[i].used)
            *probe(&grown, map->entries[i].key) = map->entries[i];
    }
    nm_release(map->entries);
    *map = grown;
    return true;
}

bool nm_map_put(nm_ctx *ctx, nm_map *map, uint64_t key, int32_t value) {
    if (2 * map->count >= map->capacity)
        NM_TRY(grow(ctx, map));
    nm_map_entry *entry = probe(map, key);
    map->count += !entry->used;
    *entry = (nm_map_entry){key, value, true};
    return true;
}
