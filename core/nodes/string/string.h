// What the string nodes share.
#pragma once

#include "core/kernels/strings.h"
#include "core/nodes/items.h"

// A socket of a function of strings.
#define NM_DYNAMIC(...)                                                                                                \
    { __VA_ARGS__, .dynamic = true }

// Takes what has been built, and makes it the first output.
static inline bool nm_out_string(nm_call *call, nm_string_builder *built) {
    return nm_out(call, 0, NM_VALUE(NM_STRING, block, NM_TAKE(built->bytes))) && !nm_failed(call->ctx);
}

// A copy of a part of a string. It is empty if the context fails.
static inline nm_value nm_substring(nm_ctx *ctx, const char *begin, const char *end) {
    nm_string_builder part = {ctx};
    nm_append_bytes(&part, begin, (size_t)(end - begin));
    return NM_VALUE(NM_STRING, block, part.bytes);
}
