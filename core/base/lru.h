// Counted blocks by a text key, in the order in which they were added or last touched. Zeroed, it is empty. It takes no
// lock and evicts nothing: both are up to its owner.
#pragma once

#include "core/base/memory.h"

typedef struct nm_lru_entry {
    struct nm_lru_entry *older, *newer;
    struct nm_lru_entry *next_in_bucket;
    void *value;
    size_t bytes;
    int64_t serial; // from 1, in order of addition
    char key[];
} nm_lru_entry;

typedef struct nm_lru {
    nm_lru_entry *oldest, *newest;
    nm_lru_entry **buckets;
    int bucket_count;
    int count;
    size_t bytes;
    int64_t additions;
} nm_lru;

// NULL if the key is absent.
nm_lru_entry *nm_lru_find(const nm_lru *lru, const char *key);
// Retains `value`, as the newest. The key must be absent, and a digest or otherwise not of a client's choosing.
NM_CHECKED nm_lru_entry *nm_lru_add(nm_ctx *ctx, nm_lru *lru, const char *key, const void *value, size_t bytes);
void nm_lru_touch(nm_lru *lru, nm_lru_entry *entry);
void nm_lru_remove(nm_lru *lru, nm_lru_entry *entry);
// Removes the oldest sixteenth, rounded up, and gives their number.
int nm_lru_shed(nm_lru *lru);
void nm_lru_release(nm_lru *lru);
