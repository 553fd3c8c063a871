#include "proto/clipper/clipper.h"
#include "proto/formats.h"
#include "proto/json_load.h"

#include "core/base/text.h"

#include <string.h>

static const char byte_order_mark[] = {'\xef', '\xbb', '\xbf'};

// By its byte-order mark, or by the zero byte beside the first character.
static bool is_wide_text(const char *text, size_t size) {
    return size >= 2 && (memcmp(text, "\xff\xfe", 2) == 0 || memcmp(text, "\xfe\xff", 2) == 0 || !text[0] != !text[1]);
}

json_t *nm_parse_json(nm_ctx *ctx, const void *bytes, size_t size) {
    const char *text = size ? bytes : "";
    json_t *clipboard = nm_clipboard_string(ctx, text, size);
    if (clipboard || nm_failed(ctx))
        return clipboard;
    if (is_wide_text(text, size)) {
        nm_fail(ctx, NM_INVALID_JSON, "JSON must be UTF-8, and this looks like UTF-16 or UTF-32. Save it as UTF-8.");
        return NULL;
    }
    size_t mark = sizeof byte_order_mark;
    size_t start = size >= mark && memcmp(text, byte_order_mark, mark) == 0 ? mark : 0;

    json_error_t error;
    size_t flags = JSON_DECODE_ANY | JSON_REJECT_DUPLICATES;
    json_t *json = nm_load_json(ctx, text + start, size - start, flags, &error);
    // JavaScript writes numbers up to 1e21 with all their digits, which is more than 64 bits hold.
    if (!json && !nm_failed(ctx) && json_error_code(&error) == json_error_numeric_overflow)
        json = nm_load_json(ctx, text + start, size - start, flags | JSON_DECODE_INT_AS_REAL, &error);
    if (nm_json_ran_out()) {
        json_decref(NM_TAKE(json));
        nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory while reading JSON.");
    }
    if (json || nm_failed(ctx))
        return json;
    if (json_error_code(&error) == json_error_null_character)
        nm_text_copy(error.text, sizeof error.text, "text cannot hold the character \\u0000");
    const char *advice = json_error_code(&error) == json_error_invalid_utf8 ? " Save it as UTF-8." : "";
    // The parser quotes the input, which may be any bytes.
    for (char *at = error.text; *at; at++)
        if ((unsigned char)*at < ' ' || (unsigned char)*at > '~')
            *at = '?';
    nm_fail(ctx, NM_INVALID_JSON, "Invalid JSON at line %d, column %d: %s.%s", error.line, error.column, error.text,
            advice);
    return NULL;
}
