// Reads an export's members, and writes the document's.
#include "core/base/limits.h"
#include "proto/clipper/translation.h"
#include "proto/number_text.h"

#include <stdlib.h>
#include <string.h>

// A curve's points lie deepest, at 10.
enum { DEEPEST_VALUE = 16 };

static bool fail_for_memory(nm_ctx *ctx) {
    return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory.");
}

bool nm_clip_is_whole(const json_t *json) {
    double number = json_number_value(json);
    return json_is_number(json) && number == floor(number) && fabs(number) <= -(double)INT32_MIN;
}

json_int_t nm_clip_whole(const json_t *json) {
    return nm_clip_is_whole(json) ? (json_int_t)json_number_value(json) : 0;
}

const json_t *nm_clip_member(nm_ctx *ctx, const json_t *object, const char *key, json_type type) {
    const json_t *member = json_object_get(object, key);
    if (type == JSON_INTEGER ? nm_clip_is_whole(member) : member && json_typeof(member) == type)
        return member;
    nm_fail(ctx, NM_INVALID_DOCUMENT, "This is not as Tree Clipper writes it: '%s' is %s.", key,
            member ? nm_json_kind(member) : "missing");
    return NULL;
}

const char *nm_clip_text(nm_ctx *ctx, const json_t *object, const char *key) {
    const json_t *text = nm_clip_member(ctx, object, key, JSON_STRING);
    NM_TRY(nm_allows(ctx, NM_LIMIT_CLIPPER_NAME, (int64_t)json_string_length(text)) ||
           nm_refuse(ctx, NM_LIMIT_CLIPPER_NAME, "A '%s' has %zu bytes.", key, json_string_length(text)));
    return json_string_value(text);
}

const json_t *nm_clip_items(nm_ctx *ctx, const json_t *object, const char *key) {
    const json_t *list = nm_clip_member(ctx, object, key, JSON_OBJECT);
    return nm_clip_member(ctx, nm_clip_member(ctx, list, "data", JSON_OBJECT), "items", JSON_ARRAY);
}

bool nm_clip_set(nm_ctx *ctx, json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0 || fail_for_memory(ctx);
}

bool nm_clip_append(nm_ctx *ctx, json_t *array, json_t *value) {
    return json_array_append_new(array, value) == 0 || fail_for_memory(ctx);
}

bool nm_clip_copy_text(nm_ctx *ctx, json_t *to, const json_t *from, const char *key) {
    json_t *text = json_object_get(from, key);
    return !json_string_length(text) || nm_clip_set(ctx, to, key, json_incref(text));
}

// Each name that is taken keeps the last number that was tried after it.
const char *nm_clip_unique(nm_clip *clip, json_t *taken, const char *wanted) {
    json_t *last = json_object_get(taken, wanted);
    json_auto_t *name = json_string(wanted);
    while (name && json_object_get(taken, json_string_value(name))) {
        json_integer_set(last, json_integer_value(last) + 1);
        json_decref(name);
        name = json_sprintf("%s %d", wanted, (int)json_integer_value(last));
    }
    NM_TRY((name || fail_for_memory(clip->ctx)) &&
           nm_clip_set(clip->ctx, taken, json_string_value(name), json_integer(1)));
    return nm_arena_string(clip->ctx, clip->arena, json_string_value(name));
}

// An export has 0.10000000149 for 0.1, which as a `min` would refuse 0.1.
static json_t *shortest(double number) {
    char text[NM_NUMBER_TEXT_ROOM + 1];
    if (!isfinite((float)number))
        return json_real(number);
    *nm_float_text(text, (float)number) = '\0';
    return json_real(strtod(text, NULL));
}

static json_t *plain(nm_ctx *ctx, const json_t *value, int depth) {
    NM_TRY(depth < DEEPEST_VALUE ||
           nm_fail(ctx, NM_INVALID_DOCUMENT, "This is not as Tree Clipper writes it: a value nests too deep."));
    if (json_is_real(value) && !nm_clip_is_whole(value))
        return shortest(json_real_value(value));
    if (json_is_array(value)) {
        json_auto_t *array = json_array();
        for (size_t i = 0; i < json_array_size(value); i++)
            NM_TRY(nm_poll(ctx) && nm_clip_append(ctx, array, plain(ctx, json_array_get(value, i), depth + 1)));
        return json_incref(array);
    }
    if (!json_is_object(value))
        return json_incref((json_t *)value);
    const json_t *data = nm_clip_member(ctx, value, "data", JSON_OBJECT);
    NM_TRY(data);
    if (json_object_get(data, "items"))
        return plain(ctx, json_object_get(data, "items"), depth + 1);
    json_auto_t *object = json_object();
    const char *key = NULL;
    const json_t *member = NULL;
    json_object_foreach ((json_t *)data, key, member) {
        if (!json_is_null(member) && strcmp(key, "select") != 0)
            NM_TRY(nm_clip_set(ctx, object, key, plain(ctx, member, depth + 1)));
    }
    return json_incref(object);
}

json_t *nm_clip_plain(nm_ctx *ctx, const json_t *value) {
    return plain(ctx, value, 0);
}
