// Where a reader is in a document, as a chain of stack variables. It becomes a JSON pointer only when something fails.
#pragma once

#include "core/base/context.h"
#include "core/base/text.h"

#include <jansson.h>

// NULL is the document's root.
typedef struct nm_path {
    const struct nm_path *parent;
    const char *key; // NULL for an array element
    size_t index;
} nm_path;

#define NM_KEY(parent_path, name) (&(const nm_path){.parent = (parent_path), .key = (name)})
#define NM_INDEX(parent_path, position) (&(const nm_path){.parent = (parent_path), .index = (size_t)(position)})

void nm_path_format(char *out, size_t capacity, const nm_path *path);

// nm_fail with a pointer. Returns false.
bool nm_fail_at(nm_ctx *ctx, const nm_path *path, nm_code code, const char *format, ...) NM_PRINTF(4);
// Gives the context's error this pointer, unless it has one. Returns false.
bool nm_blame_path(nm_ctx *ctx, const nm_path *path);

// Puts a place such as "Row 3, column 'Size'" in front of the error's detail. Returns false.
bool nm_locate_error(nm_ctx *ctx, const char *format, ...) NM_PRINTF(2);

// "an array", "a string", ... for messages.
const char *nm_json_kind(const json_t *json);
// Fails unless `json` has this type; a missing value (NULL) has none.
NM_CHECKED bool nm_expect(nm_ctx *ctx, const json_t *json, json_type type, const nm_path *path);
// Fails unless `json` is an object with no key outside the NULL-terminated list, suggesting the nearest.
NM_CHECKED bool nm_expect_keys(nm_ctx *ctx, const json_t *json, const char *const *keys, const nm_path *path);
// An optional member: *out is left alone if it is absent or null. A string is borrowed from the document.
NM_CHECKED bool nm_member_string(nm_ctx *ctx, const char **out, const json_t *object, const char *key,
                                 const nm_path *path);
NM_CHECKED bool nm_member_bool(nm_ctx *ctx, bool *out, const json_t *object, const char *key, const nm_path *path);
NM_CHECKED bool nm_member_number(nm_ctx *ctx, double *out, const json_t *object, const char *key, const nm_path *path);
// The same for any type; *out is NULL if it is absent or null.
NM_CHECKED bool nm_member(nm_ctx *ctx, const json_t **out, const json_t *object, const char *key, json_type type,
                          const nm_path *path);

// The object's keys, borrowed, in byte order and followed by NULL. Readers go by these wherever order could show in a
// result, since documents that differ only in it share an id and a plan.
NM_CHECKED const char **nm_sorted_keys(nm_ctx *ctx, const json_t *object);

// Offers the object's keys, and gives the suggestion's text.
const char *nm_suggest_key(nm_suggestion *suggestion, const json_t *object);
