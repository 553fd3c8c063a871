#include "core/base/lru.h"
#include "server/store/library.h"

#include <pthread.h>

struct nm_library {
    nm_ctx *ctx;
    size_t budget;
    pthread_mutex_t mutex;
    nm_lru tables[NM_RECORD_KIND_COUNT];
};

static void destroy_library(void *block) {
    nm_library *library = block;
    for (int kind = 0; kind < NM_RECORD_KIND_COUNT; kind++)
        nm_lru_release(&library->tables[kind]);
    pthread_mutex_destroy(&library->mutex);
}

nm_library *nm_library_in_memory(nm_ctx *ctx, size_t budget) {
    nm_library *library = nm_alloc_object(ctx, sizeof *library, destroy_library);
    NM_TRY(library);
    *library = (nm_library){.ctx = ctx, .budget = budget, .mutex = PTHREAD_MUTEX_INITIALIZER};
    return library;
}

static size_t bytes_used(const nm_library *library) {
    return library->tables[NM_GRAPH_RECORD].bytes + library->tables[NM_ASSET_RECORD].bytes;
}

static bool put(nm_ctx *ctx, nm_library *library, const nm_record *record) {
    nm_lru *table = &library->tables[record->kind];
    if (nm_lru_find(table, record->id.text))
        return true;
    size_t room = library->budget - bytes_used(library);
    if (record->bytes > room)
        return nm_fail(ctx, NM_LIMIT_EXCEEDED,
                       "This %s takes %zu bytes, and the store has room for %zu. Delete graphs or assets, or raise "
                       "the server's --store-mb.",
                       nm_record_kind_names[record->kind], record->bytes, room);
    return nm_lru_add(library->ctx, table, record->id.text, record, record->bytes) ||
           nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
}

bool nm_library_put(nm_ctx *ctx, nm_library *library, const nm_record *record) {
    pthread_mutex_lock(&library->mutex);
    bool stored = put(ctx, library, record);
    pthread_mutex_unlock(&library->mutex);
    return stored;
}

const nm_record *nm_library_get(nm_library *library, nm_record_kind kind, const char *id) {
    pthread_mutex_lock(&library->mutex);
    const nm_lru_entry *entry = nm_lru_find(&library->tables[kind], id);
    const nm_record *record = entry ? nm_retain(entry->value) : NULL;
    pthread_mutex_unlock(&library->mutex);
    return record;
}

void nm_library_list(nm_library *library, nm_record_kind kind, nm_page *page) {
    pthread_mutex_lock(&library->mutex);
    nm_page_fill(page, &library->tables[kind], NULL, NULL);
    pthread_mutex_unlock(&library->mutex);
}

nm_removal nm_library_remove(nm_library *library, nm_record_kind kind, const char *id) {
    nm_removal outcome = NM_ABSENT;
    pthread_mutex_lock(&library->mutex);
    nm_lru_entry *entry = nm_lru_find(&library->tables[kind], id);
    if (entry)
        outcome = kind == NM_ASSET_RECORD && nm_is_shared(entry->value) ? NM_IN_USE : NM_REMOVED;
    if (outcome == NM_REMOVED)
        nm_lru_remove(&library->tables[kind], entry);
    pthread_mutex_unlock(&library->mutex);
    return outcome;
}

nm_library_status nm_library_report(nm_library *library) {
    pthread_mutex_lock(&library->mutex);
    nm_library_status status = {.bytes = bytes_used(library), .budget = library->budget};
    for (int kind = 0; kind < NM_RECORD_KIND_COUNT; kind++)
        status.counts[kind] = library->tables[kind].count;
    pthread_mutex_unlock(&library->mutex);
    return status;
}
