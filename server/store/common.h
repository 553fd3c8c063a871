// What the stores of records and of jobs share.
#pragma once

#include "core/base/lru.h"
#include "proto/formats.h"
#include "proto/ids.h"

// Owns `bytes`, a counted block of at least this size.
typedef struct nm_blob {
    char *bytes;
    size_t size;
} nm_blob;

NM_CHECKED bool nm_blob_from_json(nm_ctx *ctx, nm_blob *blob, const json_t *json);
// It shares the bytes.
NM_CHECKED const nm_output *nm_blob_as_output(nm_ctx *ctx, nm_blob blob);

enum { NM_MAX_PAGE = 1000, NM_MAX_PAGE_BYTES = 1 << 20 };

// Part of a list, newest first. What is added while a client pages moves nothing. Owns its items.
typedef struct nm_page {
    int limit;
    int64_t cursor; // going in, where to start, or 0; coming out, where the next page starts, or 0 after the last
    int count;
    size_t bytes; // of its items, where they can be large
    const void *items[NM_MAX_PAGE];
} nm_page;

void nm_page_release(nm_page *page);
#define NM_AUTO_PAGE __attribute__((cleanup(nm_page_release))) nm_page

// Retains the item. If the page is full, it sets the cursor to `position` instead and returns false.
NM_CHECKED bool nm_page_add(nm_page *page, const void *item, int64_t position, size_t bytes);
// For a table that is never touched. `wanted` picks among its values.
void nm_page_fill(nm_page *page, const nm_lru *table, bool (*wanted)(const void *value, const void *filter),
                  const void *filter);

// Seconds since 1970.
double nm_wall_time(void);
