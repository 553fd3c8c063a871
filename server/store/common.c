#include "server/store/common.h"

#include "proto/describe.h"
#include "proto/json_dump.h"
#include "proto/sink.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

bool nm_blob_from_json(nm_ctx *ctx, nm_blob *blob, const json_t *json) {
    char *text = nm_dump_json(json, NM_DUMP_FLAGS);
    if (!text)
        return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory while writing JSON.");
    blob->size = strlen(text) + 1;
    text[blob->size - 1] = '\n';
    blob->bytes = nm_alloc_copy(ctx, text, (int64_t)blob->size, 1);
    free(text);
    return blob->bytes != NULL;
}

const nm_output *nm_blob_as_output(nm_ctx *ctx, nm_blob blob) {
    return nm_output_of(ctx, &(nm_piece){blob.bytes, blob.size, blob.bytes}, 1);
}

void nm_page_release(nm_page *page) {
    while (page->count > 0)
        nm_release(page->items[--page->count]);
    page->bytes = 0;
}

bool nm_page_add(nm_page *page, const void *item, int64_t position, size_t bytes) {
    if (page->count == page->limit || page->bytes >= NM_MAX_PAGE_BYTES) {
        page->cursor = position;
        return false;
    }
    page->items[page->count++] = nm_retain(item);
    page->bytes += bytes;
    return true;
}

void nm_page_fill(nm_page *page, const nm_lru *table, bool (*wanted)(const void *value, const void *filter),
                  const void *filter) {
    int64_t start = page->cursor ? page->cursor : INT64_MAX;
    page->cursor = 0;
    for (const nm_lru_entry *entry = table->newest; entry; entry = entry->older) {
        if (entry->serial <= start && wanted(entry->value, filter) &&
            !nm_page_add(page, entry->value, entry->serial, 0))
            return;
    }
}

double nm_wall_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
