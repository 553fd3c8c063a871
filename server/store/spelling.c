#include "server/store/spelling.h"

#include "core/base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STEM_DIGITS = sizeof(nm_stem) - 1, ROW_DIGITS = 8 };

nm_stem nm_stem_of(const char *text) {
    nm_stem stem = {0};
    nm_text_copy(stem.text, sizeof stem.text, text);
    return stem;
}

nm_stem nm_stem_random(void) {
    return nm_stem_of(nm_id_random().text);
}

bool nm_id_split(const char *id, nm_stem *stem, int *row) {
    NM_TRY(strspn(id, "0123456789abcdef") == STEM_DIGITS + ROW_DIGITS && !id[STEM_DIGITS + ROW_DIGITS]);
    *stem = nm_stem_of(id);
    long long number = strtoll(id + STEM_DIGITS, NULL, 16);
    *row = (int)NM_MIN(number, INT32_MAX);
    return true;
}

nm_id nm_id_join(const nm_stem *stem, int row) {
    nm_id id = {0};
    snprintf(id.text, sizeof id.text, "%s%0*x", stem->text, ROW_DIGITS, (unsigned)row);
    return id;
}

json_t *nm_error_to_json(const nm_error *error) {
    return json_pack("{ss so* so* so* so* ss*}", "code", nm_code_name(error->code), "detail",
                     json_string(error->detail), "pointer", json_string(error->pointer), "group",
                     json_string(error->group), "node", json_string(error->node), "limit",
                     error->limit[0] ? error->limit : NULL);
}

const char *nm_stored_text(const json_t *object, const char *key) {
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "";
}

int64_t nm_stored_integer(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

double nm_stored_number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

bool nm_stored_flag(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

void nm_error_from_json(nm_error *error, const json_t *json) {
    error->code = NM_OK;
    while (error->code < NM_INTERNAL && strcmp(nm_code_name(error->code), nm_stored_text(json, "code")) != 0)
        error->code++;
    nm_text_copy(error->detail, sizeof error->detail, nm_stored_text(json, "detail"));
    nm_text_copy(error->limit, sizeof error->limit, nm_stored_text(json, "limit"));
    nm_text_copy(error->pointer, sizeof error->pointer, nm_stored_text(json, "pointer"));
    nm_text_copy(error->group, sizeof error->group, nm_stored_text(json, "group"));
    nm_text_copy(error->node, sizeof error->node, nm_stored_text(json, "node"));
}

nm_format nm_format_named(const char *name) {
    nm_format format = 0;
    while (format + 1 < NM_FORMAT_COUNT && strcmp(nm_formats[format].name, name) != 0)
        format++;
    return format;
}
