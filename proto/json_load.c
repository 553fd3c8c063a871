// A tree can take fifty times the bytes of its text. jansson's allocations are only counted here, never refused: the
// parser is stopped by cutting its input short, which it handles everywhere.
#include "proto/json_load.h"

#include "core/base/limits.h"

#include <stdlib.h>
#include <string.h>

enum { MALLOC_OVERHEAD = 16 };

static _Thread_local size_t allocated;
static _Thread_local bool ran_out;

static void *counting_malloc(size_t size) {
    allocated += size + MALLOC_OVERHEAD;
    void *block = size <= PTRDIFF_MAX ? malloc(size) : NULL;
    ran_out |= !block;
    return block;
}

bool nm_json_ran_out(void) {
    bool has = ran_out;
    ran_out = false;
    return has;
}

__attribute__((constructor)) static void count_allocations(void) {
    json_set_alloc_funcs(counting_malloc, free);
}

typedef struct feeder {
    nm_ctx *ctx;
    const char *text;
    size_t remaining;
} feeder;

static size_t feed(void *buffer, size_t capacity, void *data) {
    feeder *input = data;
    const nm_budget *budget = nm_ctx_budget(input->ctx);
    if (allocated + nm_budget_used(budget) > nm_budget_limit(budget))
        nm_refuse(input->ctx, NM_LIMIT_MEMORY,
                  "Parsing this JSON needs more than the memory limit. Geometry takes far less as an asset in the "
                  "buffers format.");
    size_t size = nm_poll(input->ctx) ? NM_MIN(capacity, input->remaining) : 0;
    memcpy(buffer, input->text, size);
    input->text += size;
    input->remaining -= size;
    return size;
}

json_t *nm_load_json(nm_ctx *ctx, const char *text, size_t size, size_t flags, json_error_t *error) {
    allocated = 0;
    json_auto_t *json = json_load_callback(feed, &(feeder){ctx, text, size}, flags, error);
    return nm_failed(ctx) ? NULL : json_incref(json);
}
