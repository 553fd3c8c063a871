// A tree can take fifty times the bytes of its text. jansson's allocations are only counted here, never refused: the
// parser is stopped by cutting its input short, which it handles everywhere.
#include "proto/json_load.h"

#include "core/base/limits.h"

#include <stdlib.h>
#include <string.h>

enum { MALLOC_OVERHEAD = 16, HELD_AT_ONCE = 64 << 10 };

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

bool nm_check_json_memory(nm_ctx *ctx) {
    if (!nm_json_ran_out())
        return true;
    nm_ctx_recover(ctx, &(nm_error){0});
    return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
}

__attribute__((constructor)) static void count_allocations(void) {
    json_set_alloc_funcs(counting_malloc, free);
}

typedef struct feeder {
    nm_ctx *ctx;
    const char *text;
    size_t remaining;
    size_t held; // of what is allocated
} feeder;

static void hold_new_memory(feeder *input) {
    if (!nm_failed(input->ctx) && !nm_hold(input->ctx, allocated - input->held))
        nm_explain(input->ctx,
                   "Parsed JSON is what takes it. Geometry takes far less as an asset in the buffers format.");
    input->held = allocated;
}

static size_t feed(void *buffer, size_t capacity, void *data) {
    feeder *input = data;
    if (allocated - input->held >= HELD_AT_ONCE)
        hold_new_memory(input);
    size_t size = nm_poll(input->ctx) ? NM_MIN(capacity, input->remaining) : 0;
    memcpy(buffer, input->text, size);
    input->text += size;
    input->remaining -= size;
    return size;
}

static bool is_deeper(json_t *json, int64_t levels) {
    if (levels == 0)
        return true;
    for (size_t i = 0; i < json_array_size(json); i++) {
        if (is_deeper(json_array_get(json, i), levels - 1))
            return true;
    }
    for (void *member = json_object_iter(json); member; member = json_object_iter_next(json, member)) {
        if (is_deeper(json_object_iter_value(member), levels - 1))
            return true;
    }
    return false;
}

// jansson stops at the most that the limit can be, so only a lower one takes a walk.
static bool check_depth(nm_ctx *ctx, json_t *json, const json_error_t *error) {
    int64_t most = nm_limit_amount(nm_ctx_limits(ctx), NM_LIMIT_JSON_DEPTH);
    if (json ? most >= JSON_PARSER_MAX_DEPTH || !is_deeper(json, most)
             : json_error_code(error) != json_error_stack_overflow)
        return true;
    nm_error refusal = nm_limit_error(nm_ctx_limits(ctx), NM_LIMIT_JSON_DEPTH, "The JSON nests too deep.");
    refusal.code = NM_INVALID_JSON;
    return nm_fail_with(ctx, &refusal);
}

json_t *nm_load_json(nm_ctx *ctx, const char *text, size_t size, size_t flags, json_error_t *error) {
    allocated = 0;
    feeder input = {ctx, text, size};
    json_auto_t *json = json_load_callback(feed, &input, flags, error);
    if (json)
        hold_new_memory(&input);
    return !nm_failed(ctx) && check_depth(ctx, json, error) && json ? json_incref(json) : NULL;
}
