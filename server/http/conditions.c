#include "server/http/conditions.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// What follows `prefix`; NULL if `text` is NULL or does not start with it.
static const char *after(const char *text, const char *prefix) {
    return text && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

// The start of the first item of a list; NULL if there is none.
static const char *first_item(const char *list) {
    list += strspn(list, ", \t");
    return *list ? list : NULL;
}

static const char *next_item(const char *item) {
    return first_item(item + strcspn(item, ","));
}

nm_tag_match nm_match_tag(const char *header, const char *tag) {
    for (const char *item = first_item(header); item; item = next_item(item)) {
        const char *quoted = after(item, "W/") ? after(item, "W/") : item;
        const char *rest = after(quoted + (*quoted == '"'), tag);
        if (*item == '*' || (rest && strchr("\", ", *rest)))
            return NM_PLAIN_TAG;
        if (after(rest, NM_GZIP_TAG_SUFFIX))
            return NM_GZIP_TAG;
    }
    return NM_NO_TAG;
}

bool nm_is_same_tag(const char *header, const char *tag) {
    const char *rest = after(after(header, "\""), tag);
    return rest && strcmp(rest, "\"") == 0;
}

// Saturates. False if there are no digits.
static bool read_position(const char **text, size_t *position) {
    NM_TRY(isdigit((unsigned char)**text));
    char *end = NULL;
    *position = strtoull(*text, &end, 10);
    *text = end;
    return true;
}

nm_range nm_read_range(const char *header, size_t *start, size_t *size) {
    static const char unit[] = "bytes=";
    if (strncasecmp(header, unit, strlen(unit)) != 0)
        return NM_WHOLE;
    const char *at = header + strlen(unit);
    size_t first = 0;
    size_t last = SIZE_MAX;
    bool has_first = read_position(&at, &first);
    if (*at++ != '-')
        return NM_WHOLE;
    bool has_last = read_position(&at, &last);
    if (*at || (!has_first && !has_last) || last < first)
        return NM_WHOLE;
    if (!has_first) {
        first = *size - NM_MIN(last, *size);
        last = SIZE_MAX;
    }
    if (first >= *size)
        return NM_PAST_THE_END;
    *start = first;
    *size = NM_MIN(last, *size - 1) - first + 1;
    return NM_PART;
}

bool nm_accepts_gzip(const char *header) {
    bool accepts_any = false;
    for (const char *item = first_item(header); item; item = next_item(item)) {
        size_t length = strcspn(item, ",; \t");
        const char *weight = item + length + strspn(item + length, "; \t");
        bool accepted = strncasecmp(weight, "q=", 2) != 0 || strtod(weight + 2, NULL) > 0;
        if (length == strlen("gzip") && strncasecmp(item, "gzip", length) == 0)
            return accepted;
        accepts_any |= *item == '*' && accepted;
    }
    return accepts_any;
}
