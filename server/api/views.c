#include "server/api/views.h"

#include "proto/describe.h"
#include "server/http/timestamp.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_PAGE = 100,
    WARNING_HEADER_BYTES = 2048, // proxies refuse replies whose headers pass 4 KB in all
};

json_t *nm_describe_time(double seconds) {
    return seconds == 0 ? json_null() : json_string(nm_timestamp_of(seconds).text);
}

static json_t *describe_result(const nm_result_summary *result) {
    return json_pack("{ss sI so so sO}", "format", nm_formats[result->format].name, "bytes", (json_int_t)result->size,
                     "eval_ms", nm_describe_milliseconds(result->run_seconds), "write_ms",
                     nm_describe_milliseconds(result->write_seconds), "warnings", result->warnings);
}

json_t *nm_describe_outcome(const nm_job *job) {
    return json_pack("{so? so?}", "error", job->state == NM_JOB_FAILED ? nm_describe_error(&job->error) : NULL,
                     "result", job->state == NM_JOB_SUCCEEDED ? describe_result(&job->result) : NULL);
}

void nm_reply_absent_work(nm_exchange *exchange, const char *kind, const char *id) {
    const nm_error *error = nm_jobs_read_error(nm_service_of(exchange)->jobs);
    if (error)
        nm_reply_error(exchange, error);
    else
        nm_reply_not_found(exchange, "There is no %s with the id '%s'. The oldest finished ones are forgotten.", kind,
                           id);
}

json_t *nm_describe_job(const nm_job *job) {
    const nm_progress *progress = &job->progress;
    json_t *node = progress->node[0] ? json_pack("{ss ss}", "group", progress->group, "node", progress->node) : NULL;
    json_t *json =
        json_pack("{ss ss ss sf so? sb so so so si si}", "id", job->id.text, "graph", job->graph.text, "state",
                  nm_job_state_names[job->state], "progress", round(progress->fraction * 1e4) / 1e4, "current", node,
                  "cancel_requested", job->cancel_requested, "created_at", nm_describe_time(job->created), "started_at",
                  nm_describe_time(job->started), "finished_at", nm_describe_time(job->finished), "priority",
                  job->priority, "crashes", job->crashes);
    json_object_update_new(json, nm_describe_outcome(job));
    if (job->sender.owner[0])
        json_object_set_new(json, "owner", json_string(job->sender.owner));
    if (job->row)
        json_object_update_new(json,
                               json_pack("{ss si ss}", "batch", job->batch.text, "row", job->row, "name", job->name));
    return json;
}

// A JSON array of as many as fit.
static void add_warning_headers(nm_exchange *exchange, const json_t *warnings) {
    char list[WARNING_HEADER_BYTES];
    size_t used = 0;
    for (size_t i = 0; i < json_array_size(warnings) && used < sizeof list; i++) {
        size_t room = sizeof list - used - 1;
        size_t size = json_dumpb(json_array_get(warnings, i), list + used + 1, room, NM_DUMP_FLAGS | JSON_ENSURE_ASCII);
        if (size > room)
            break;
        list[used] = ',';
        used += 1 + size;
    }
    nm_reply_header(exchange, "Nodemill-Warning-Count", "%zu", json_array_size(warnings));
    if (used > 0)
        nm_reply_header(exchange, "Nodemill-Warnings", "[%.*s]", (int)used - 1, list + 1);
}

void nm_reply_answer(nm_exchange *exchange, const nm_answer *answer) {
    nm_reply_output(exchange, nm_formats[answer->format].media_type, answer->output);
    nm_reply_header(exchange, "Server-Timing", "eval;dur=%.3f, write;dur=%.3f", answer->run_seconds * 1e3,
                    answer->write_seconds * 1e3);
    add_warning_headers(exchange, answer->warnings);
}

// An optional member of the query: *out is left alone if it is absent or empty.
static const int64_t LAST_CURSOR = 999999999999999999;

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
