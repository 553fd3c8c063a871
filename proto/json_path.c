#include "proto/json_path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t append(char *out, size_t capacity, size_t length, const char *text) {
    for (; *text && length + 1 < capacity; text++)
        out[length++] = *text;
    return length;
}

static size_t format_path(char *out, size_t capacity, const nm_path *path) {
    if (!path)
        return 0;
    size_t length = append(out, capacity, format_path(out, capacity, path->parent), "/");
    if (!path->key) {
        char digits[24];
        (void)snprintf(digits, sizeof digits, "%zu", path->index);
        return append(out, capacity, length, digits);
    }
    for (const char *letter = path->key; *letter && length + 1 < capacity; letter++) {
        if (*letter == '~' || *letter == '/')
            length = append(out, capacity, length, *letter == '~' ? "~0" : "~1");
        else
            out[length++] = *letter;
    }
    return length;
}

void nm_path_format(char *out, size_t capacity, const nm_path *path) {
    out[format_path(out, capacity, path)] = '\0';
    nm_text_trim_partial(out);
}

bool nm_fail_at(nm_ctx *ctx, const nm_path *path, nm_code code, const char *format, ...) {
    nm_error error = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    nm_path_format(error.pointer, sizeof error.pointer, path);
    return nm_fail_with(ctx, &error);
}

bool nm_blame_path(nm_ctx *ctx, const nm_path *path) {
    nm_error *error = nm_ctx_error(ctx);
    if (!error->pointer[0])
        nm_path_format(error->pointer, sizeof error->pointer, path);
    return false;
}

static const char *kind_name(json_type type) {
    static const char *const names[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "an array", [JSON_STRING] = "a string", [JSON_INTEGER] = "a number",
        [JSON_REAL] = "a number",    [JSON_TRUE] = "a boolean", [JSON_FALSE] = "a boolean", [JSON_NULL] = "null"};
    return names[type];
}

const char *nm_json_kind(const json_t *json) {
    return json ? kind_name(json_typeof(json)) : "nothing";
}

bool nm_expect(nm_ctx *ctx, const json_t *json, json_type type, const nm_path *path) {
    if (json && strcmp(kind_name(type), nm_json_kind(json)) == 0)
        return true;
    if (path && path->key && !json)
        return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "'%s' is missing; it should be %s.", path->key,
                          kind_name(type));
    if (path && path->key)
        return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "'%s' should be %s, but is %s.", path->key, kind_name(type),
                          nm_json_kind(json));
    return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "Expected %s, but found %s.", kind_name(type),
                      nm_json_kind(json));
}

bool nm_expect_keys(nm_ctx *ctx, const json_t *json, const char *const *keys, const nm_path *path) {
    NM_TRY(nm_expect(ctx, json, JSON_OBJECT, path));
    const char *key = NULL;
    const json_t *member = NULL;
    json_object_foreach ((json_t *)json, key, member) {
        const char *const *known = keys;
        while (*known && strcmp(*known, key) != 0)
            known++;
        if (*known)
            continue;
        nm_suggestion suggestion = {key};
        for (known = keys; *known; known++)
            nm_suggestion_offer(&suggestion, *known);
        return nm_fail_at(ctx, NM_KEY(path, key), NM_INVALID_DOCUMENT, "Unknown key '%s'.%s", key,
                          nm_suggestion_text(&suggestion));
    }
    return true;
}

bool nm_member(nm_ctx *ctx, const json_t **out, const json_t *object, const char *key, json_type type,
               const nm_path *path) {
    *out = json_object_get(object, key);
    if (json_is_null(*out))
        *out = NULL;
    return !*out || nm_expect(ctx, *out, type, NM_KEY(path, key));
}

bool nm_member_string(nm_ctx *ctx, const char **out, const json_t *object, const char *key, const nm_path *path) {
    const json_t *member = NULL;
    NM_TRY(nm_member(ctx, &member, object, key, JSON_STRING, path));
    if (member)
        *out = json_string_value(member);
    return true;
}

bool nm_member_bool(nm_ctx *ctx, bool *out, const json_t *object, const char *key, const nm_path *path) {
    const json_t *member = NULL;
    NM_TRY(nm_member(ctx, &member, object, key, JSON_TRUE, path));
    if (member)
        *out = json_is_true(member);
    return true;
}

bool nm_member_number(nm_ctx *ctx, double *out, const json_t *object, const char *key, const nm_path *path) {
    const json_t *member = NULL;
    NM_TRY(nm_member(ctx, &member, object, key, JSON_REAL, path));
    if (member)
        *out = json_number_value(member);
    return true;
}

static int compare_keys(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

const char **nm_sorted_keys(nm_ctx *ctx, const json_t *object) {
    const char **keys = NM_NEW(ctx, const char *, (int64_t)json_object_size(object) + 1);
    NM_TRY(keys);
    size_t count = 0;
    for (void *at = json_object_iter((json_t *)object); at; at = json_object_iter_next((json_t *)object, at))
        keys[count++] = json_object_iter_key(at);
    qsort(keys, count, sizeof *keys, compare_keys);
    keys[count] = NULL;
    return keys;
}

const char *nm_suggest_key(nm_suggestion *suggestion, const json_t *object) {
    const char *key = NULL;
    const json_t *member = NULL;
    json_object_foreach ((json_t *)object, key, member)
        nm_suggestion_offer(suggestion, key);
    return nm_suggestion_text(suggestion);
}

bool nm_locate_error(nm_ctx *ctx, const char *format, ...) {
    nm_error *error = nm_ctx_error(ctx);
    char place[sizeof error->detail / 2], located[2 * sizeof error->detail];
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(place, sizeof place, format, arguments);
    va_end(arguments);
    snprintf(located, sizeof located, "%s: %s", place, error->detail);
    nm_text_copy(error->detail, sizeof error->detail, located);
    return false;
}
