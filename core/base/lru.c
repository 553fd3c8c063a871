#include "core/base/lru.h"

#include <string.h>

// FNV-1a.
static nm_lru_entry **bucket_of(const nm_lru *lru, const char *key) {
    uint32_t hash = 2166136261U;
    for (; *key; key++)
        hash = (hash ^ (uint8_t)*key) * 16777619U;
    return &lru->buckets[hash % (uint32_t)lru->bucket_count];
}

static void enter_bucket(nm_lru *lru, nm_lru_entry *entry) {
    nm_lru_entry **bucket = bucket_of(lru, entry->key);
    entry->next_in_bucket = *bucket;
    *bucket = entry;
}

static void link_newest(nm_lru *lru, nm_lru_entry *entry) {
    entry->older = lru->newest;
    entry->newer = NULL;
    *(lru->newest ? &lru->newest->newer : &lru->oldest) = entry;
    lru->newest = entry;
}

static void unlink_entry(nm_lru *lru, nm_lru_entry *entry) {
    *(entry->older ? &entry->older->newer : &lru->oldest) = entry->newer;
    *(entry->newer ? &entry->newer->older : &lru->newest) = entry->older;
}

static bool grow(nm_ctx *ctx, nm_lru *lru) {
    int bucket_count = 2 * lru->bucket_count + 15;
    nm_lru_entry **buckets = NM_NEW_ZEROED(ctx, nm_lru_entry *, bucket_count);
    NM_TRY(buckets);
    nm_release(lru->buckets);
    lru->buckets = buckets;
    lru->bucket_count = bucket_count;
    for (nm_lru_entry *entry = lru->oldest; entry; entry = entry->newer)
        enter_bucket(lru, entry);
    return true;
}

nm_lru_entry *nm_lru_find(const nm_lru *lru, const char *key) {
    nm_lru_entry *entry = lru->count ? *bucket_of(lru, key) : NULL;
    while (entry && strcmp(entry->key, key) != 0)
        entry = entry->next_in_bucket;
    return entry;
}

nm_lru_entry *nm_lru_add(nm_ctx *ctx, nm_lru *lru, const char *key, const void *value, size_t bytes) {
    NM_TRY(lru->count < lru->bucket_count || grow(ctx, lru));
    size_t key_size = strlen(key) + 1;
    nm_lru_entry *entry = nm_alloc(ctx, 1, sizeof *entry + key_size);
    NM_TRY(entry);
    *entry = (nm_lru_entry){.value = nm_retain(value), .bytes = bytes, .serial = ++lru->additions};
    memcpy(entry->key, key, key_size);
    enter_bucket(lru, entry);
    link_newest(lru, entry);
    lru->count++;
    lru->bytes += bytes;
    return entry;
}

void nm_lru_touch(nm_lru *lru, nm_lru_entry *entry) {
    unlink_entry(lru, entry);
    link_newest(lru, entry);
}

void nm_lru_remove(nm_lru *lru, nm_lru_entry *entry) {
    nm_lru_entry **link = bucket_of(lru, entry->key);
    while (*link != entry)
        link = &(*link)->next_in_bucket;
    *link = entry->next_in_bucket;
    unlink_entry(lru, entry);
    lru->count--;
    lru->bytes -= entry->bytes;
    nm_release(entry->value);
    nm_release(entry);
}

int nm_lru_shed(nm_lru *lru) {
    int count = (lru->count + 15) / 16;
    for (int i = 0; i < count; i++)
        nm_lru_remove(lru, lru->oldest);
    return count;
}

void nm_lru_release(nm_lru *lru) {
    while (lru->oldest)
        nm_lru_remove(lru, lru->oldest);
    nm_release(lru->buckets);
    *lru = (nm_lru){0};
}
