#include "server/api/queries.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_PAGE = 100 };

static const int64_t LAST_CURSOR = 999999999999999999;

// An optional member of the query: *out is left alone if it is absent or empty.
static bool read_count(const json_t *query, const char *name, int64_t most, int64_t *out) {
    const char *text = json_string_value(json_object_get(query, name));
    if (!text || !text[0])
        return true;
    char *end = NULL;
    *out = strtoll(text, &end, 10);
    return *end == '\0' && *out >= 1 && *out <= most;
}

// Only as the server spells one, which is how the API's description has it.
static bool read_cursor(const json_t *query, int64_t *out) {
    const char *text = json_string_value(json_object_get(query, "cursor"));
    if (text && text[0] && (text[0] < '1' || text[0] > '9'))
        return false;
    return read_count(query, "cursor", LAST_CURSOR, out);
}

// Whether a list with commas has this word.
static bool has_word(const char *list, const char *word, size_t length) {
    for (const char *at = list + strspn(list, ", "); *at; at += strspn(at, ", ")) {
        size_t found = strcspn(at, ", ");
        if (found == length && memcmp(at, word, length) == 0)
            return true;
        at += found;
    }
    return false;
}

bool nm_read_states(nm_exchange *exchange, int *states, const json_t *query) {
    const char *list = json_string_value(json_object_get(query, "state"));
    *states = 0;
    for (const char *at = list ? list : ""; *at; at += *at == ',') {
        size_t length = strcspn(at, ",");
        int state = 0;
        while (state < NM_JOB_STATE_COUNT && !has_word(nm_job_state_names[state], at, length))
            state++;
        if (state == NM_JOB_STATE_COUNT) {
            nm_reply_problem(
                exchange, NM_INVALID_QUERY,
                "'state' must be queued, running, succeeded, failed or cancelled, or several with commas.");
            return false;
        }
        *states |= 1 << state;
        at += length;
    }
    return true;
}

bool nm_expect_query(nm_exchange *exchange, const json_t *query, const char *names) {
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach ((json_t *)query, name, value) {
        if (!has_word(names, name, strlen(name))) {
            nm_reply_problem(exchange, NM_INVALID_QUERY, "This route takes %s; not '%.100s'.", names, name);
            return false;
        }
    }
    return true;
}

bool nm_read_page(nm_exchange *exchange, nm_page *page, const json_t *query, const char *filters) {
    char names[128];
    snprintf(names, sizeof names, "%s%slimit, cursor", filters ? filters : "", filters ? ", " : "");
    NM_TRY(nm_expect_query(exchange, query, names));
    int64_t limit = DEFAULT_PAGE;
    if (!read_count(query, "limit", NM_MAX_PAGE, &limit))
        nm_reply_problem(exchange, NM_INVALID_QUERY, "'limit' must be a whole number from 1 to %d.", NM_MAX_PAGE);
    else if (!read_cursor(query, &page->cursor))
        nm_reply_problem(exchange, NM_INVALID_QUERY, "'cursor' must be the 'next' of the page before.");
    page->limit = (int)limit;
    return !exchange->status;
}

void nm_reply_page(nm_exchange *exchange, const nm_page *page, const char *key, json_t *(*describe)(const void *item)) {
    json_t *items = json_array();
    for (int i = 0; i < page->count; i++)
        json_array_append_new(items, describe(page->items[i]));
    json_t *next = page->cursor ? json_sprintf("%lld", (long long)page->cursor) : NULL;
    nm_reply_json(exchange, MHD_HTTP_OK, json_pack("{so so?}", key, items, "next", next));
}
