#include "proto/formats.h"

#include <string.h>

static const char byte_order_mark[] = {'\xef', '\xbb', '\xbf'};

json_t *nm_parse_json(nm_ctx *ctx, const void *bytes, size_t size) {
    const char *text = size ? bytes : "";
    size_t mark = sizeof byte_order_mark;
    size_t start = size >= mark && memcmp(text, byte_order_mark, mark) == 0 ? mark : 0;

    json_error_t error;
    json_t *json = json_loadb(text + start, size - start, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &error);
    if (json)
        return json;
    if (json_error_code(&error) == json_error_out_of_memory) {
        nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory while reading JSON.");
        return NULL;
    }
    // The parser quotes the input, which may be any bytes.
    for (char *at = error.text; *at; at++)
        if ((unsigned char)*at < ' ' || (unsigned char)*at > '~')
            *at = '?';
    nm_fail(ctx, NM_INVALID_JSON, "Invalid JSON at line %d, column %d: %s.", error.line, error.column, error.text);
    return NULL;
}
