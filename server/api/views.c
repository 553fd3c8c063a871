#include "server/api/views.h"

#include "proto/describe.h"
#include "server/api/reading.h"
#include "server/http/timestamp.h"

enum { WARNING_HEADER_BYTES = 2048 }; // proxies refuse replies whose headers pass 4 KB in all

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

bool nm_expect_read(nm_exchange *exchange) {
    const nm_error *error = nm_jobs_read_error(nm_service_of(exchange)->jobs);
    if (error)
        nm_reply_error(exchange, error);
    return !error && nm_expect_current(exchange);
}

void nm_reply_absent_work(nm_exchange *exchange, const char *kind, const char *id) {
    if (nm_expect_read(exchange))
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
    if (job->worker[0])
        json_object_set_new(json, "worker", json_string(job->worker));
    if (job->row)
        json_object_update_new(json,
                               json_pack("{ss si ss}", "batch", job->batch.text, "row", job->row, "name", job->name));
    return json;
}

// The list's new length; zero if there is no room. jansson leaves DEL as it is, and a header may not hold one.
static size_t append_warning(char list[WARNING_HEADER_BYTES], size_t used, const json_t *warning) {
    char text[WARNING_HEADER_BYTES] = ",";
    size_t size = json_dumpb(warning, text + 1, sizeof text - 1, NM_DUMP_FLAGS | JSON_ENSURE_ASCII);
    NM_TRY(size > 0 && size < sizeof text);
    for (size_t i = 0; i <= size; i++) {
        size_t room = WARNING_HEADER_BYTES - used;
        used += (size_t)snprintf(list + used, room, text[i] == '\x7f' ? "\\u%04x" : "%c", text[i]);
        NM_TRY(used < WARNING_HEADER_BYTES);
    }
    return used;
}

// A JSON array of as many as fit.
static void add_warning_headers(nm_exchange *exchange, const json_t *warnings) {
    char list[WARNING_HEADER_BYTES];
    size_t used = 0;
    for (size_t i = 0, longer;
         i < json_array_size(warnings) && (longer = append_warning(list, used, json_array_get(warnings, i))); i++)
        used = longer;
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
