// Tells Tree Clipper's two forms from other graphs, and unpacks the text: a prefix, then base64 of gzip of the JSON.
#include "core/base/inflate.h"
#include "core/base/limits.h"
#include "proto/base64.h"
#include "proto/clipper/clipper.h"
#include "proto/formats.h"

#include <string.h>

enum { USUAL_RATIO = 32 };

static const char prefix[] = "TreeClipper::";
static const char white_space[] = " \t\r\n";

// 0 if there is no prefix.
static size_t payload_start(const char *text, size_t size) {
    size_t at = 0;
    while (at < size && text[at] && strchr(white_space, text[at]))
        at++;
    size_t length = sizeof prefix - 1;
    return size - at >= length && memcmp(text + at, prefix, length) == 0 ? at + length : 0;
}

static json_t *string_of(nm_ctx *ctx, const char *text, size_t size) {
    NM_TRY(payload_start(text, size));
    json_t *string = json_stringn(text, size);
    if (!string)
        nm_fail(ctx, NM_INVALID_DOCUMENT, "This Tree Clipper text is damaged: it holds bytes that are not text.");
    return string;
}

// Windows saves a clipboard as UTF-16. Anything beyond ASCII is damage, and stays so as a question mark.
static json_t *string_of_utf16(nm_ctx *ctx, const uint8_t *units, size_t count, int low_byte) {
    NM_AUTO char *text = NM_NEW(ctx, char, (int64_t)count);
    NM_TRY(text);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *unit = units + 2 * i;
        text[i] = (char)(unit[1 - low_byte] || unit[low_byte] > 0x7f ? '?' : unit[low_byte]);
    }
    return string_of(ctx, text, count);
}

json_t *nm_clipboard_string(nm_ctx *ctx, const char *bytes, size_t size) {
    if (size > 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
        return string_of_utf16(ctx, (const uint8_t *)bytes + 2, size / 2 - 1, bytes[0] == '\xfe');
    size_t mark = size > 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    return string_of(ctx, bytes + mark, size - mark);
}

bool nm_is_tree_clipper(const json_t *graph) {
    if (json_is_string(graph))
        return payload_start(json_string_value(graph), json_string_length(graph)) > 0;
    return json_object_get(graph, "tree_clipper_version") || json_object_get(graph, "node_trees");
}

const char *nm_stored_graph_id(const json_t *graph) {
    return nm_is_tree_clipper(graph) ? NULL : json_string_value(graph);
}

static bool fail_as_damaged(nm_ctx *ctx, const char *layer) {
    return nm_fail(ctx, NM_INVALID_DOCUMENT,
                   "This Tree Clipper text is cut short or damaged: its %s cannot be read. Copy all of it again.",
                   layer);
}

// The size that a gzip stream states is in its last bytes, which text that is cut short lacks. So the room grows.
static uint8_t *inflate_gzip(nm_ctx *ctx, size_t *size, const uint8_t *packed, size_t packed_size) {
    const size_t most = (size_t)nm_limit_amount(nm_ctx_limits(ctx), NM_LIMIT_INFLATED);
    for (size_t room = NM_MIN(most, (packed_size + 1) * USUAL_RATIO);; room = NM_MIN(most, room * 4)) {
        NM_AUTO uint8_t *bytes = NM_NEW(ctx, uint8_t, (int64_t)room);
        nm_inflation job = {packed, packed_size, bytes, room, .is_gzip = true};
        NM_TRY(bytes && nm_inflate(ctx, &job));
        *size = job.size;
        if (job.result == LIBDEFLATE_SUCCESS && job.read == packed_size)
            return NM_TAKE(bytes);
        NM_TRY(job.result == LIBDEFLATE_INSUFFICIENT_SPACE || fail_as_damaged(ctx, "gzip"));
        NM_TRY(room < most || nm_refuse(ctx, NM_LIMIT_INFLATED, "This Tree Clipper text unpacks to too much."));
    }
}

static json_t *decode(nm_ctx *ctx, const char *base64, size_t length) {
    size_t packed_size = 0;
    NM_AUTO uint8_t *packed = NM_NEW(ctx, uint8_t, (int64_t)length + 1);
    NM_TRY(packed);
    NM_TRY(nm_base64_read(ctx, packed, &packed_size, base64, length, white_space) || fail_as_damaged(ctx, "base64"));
    size_t size = 0;
    NM_AUTO uint8_t *bytes = inflate_gzip(ctx, &size, packed, packed_size);
    NM_TRY(bytes);
    json_t *json = nm_parse_json(ctx, bytes, size);
    if (!json)
        nm_explain(ctx, "That is the JSON inside this Tree Clipper text.");
    return json;
}

json_t *nm_decode_clipboard(nm_ctx *ctx, const json_t *text) {
    size_t size = json_string_length(text);
    size_t start = payload_start(json_string_value(text), size);
    return decode(ctx, json_string_value(text) + start, size - start);
}
