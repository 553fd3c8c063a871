// Evaluations that a client waits for.
#include "proto/json_dump.h"
#include "proto/sink.h"
#include "server/api/calls.h"
#include "server/api/records.h"
#include "server/api/routes.h"
#include "server/version.h"
#include "server/work/url.h"

#include <stdlib.h>
#include <string.h>

static void reply_with_answer(nm_deferred *deferred) {
    const nm_answer *answer = deferred->work.answer;
    nm_monitor_measure(&nm_service_of(deferred->exchange)->monitor, NM_EVALUATIONS, answer->run_seconds);
    nm_reply_answer(deferred->exchange, answer);
}

static void evaluate_later(nm_exchange *exchange, bool (*run)(nm_task *task), void (*reply)(nm_deferred *deferred),
                           json_t *query) {
    nm_deferred *deferred = nm_deferred_new(exchange, run, reply, query);
    if (!deferred)
        return;
    const nm_caller *caller = &exchange->caller;
    nm_engine *engine = &deferred->callers_engine;
    *engine = *deferred->work.engine;
    engine->takes_only_stored = !nm_caller_may(caller, NM_FOR_SUBMIT);
    nm_limits_lower(&engine->limits, NM_LIMIT_SECONDS, caller->seconds, NM_SET_BY_TOKEN);
    nm_limits_lower(&engine->limits, NM_LIMIT_MEMORY, caller->memory_mb, NM_SET_BY_TOKEN);
    deferred->work.engine = engine;
    if (nm_service_of(exchange)->options.workers == 0)
        nm_call_out(deferred);
    else
        nm_deferred_start(deferred, nm_service_of(exchange)->evaluators);
}

// Turns the reply into multipart/form-data, which a browser takes apart by itself.
static void add_profile(nm_exchange *exchange, const nm_answer *answer, const char *profile) {
    const nm_format_info *format = &nm_formats[answer->format];
    const nm_output *result = answer->output;
    const nm_id boundary = nm_id_random();
    char before[256], between[384], after[128];
    snprintf(before, sizeof before,
             "--%s\r\nContent-Disposition: form-data; name=\"profile\"\r\nContent-Type: application/json\r\n\r\n",
             boundary.text);
    snprintf(between, sizeof between,
             "\r\n--%s\r\nContent-Disposition: form-data; name=\"result\"; filename=\"result.%s\"\r\nContent-Type: "
             "%s\r\n\r\n",
             boundary.text, format->name, format->media_type);
    snprintf(after, sizeof after, "\r\n--%s--\r\n", boundary.text);

    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    NM_AUTO_SINK sink = {.ctx = ctx};
    if (ctx) {
        nm_sink_text(&sink, before);
        nm_sink_text(&sink, profile);
        nm_sink_text(&sink, between);
        nm_sink_append(&sink, &(nm_sink){.written = *result});
        nm_sink_text(&sink, after);
    }
    NM_AUTO const nm_output *parts = ctx ? nm_sink_finish(&sink) : NULL;
    nm_ctx_destroy(ctx);
    nm_reply_output(exchange, NULL, parts);
    nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE, "multipart/form-data; boundary=%s", boundary.text);
}

static void reply_to_request(nm_deferred *deferred) {
    nm_format format = deferred->work.answer->format;
    reply_with_answer(deferred);
    if (deferred->work.keeper.profile)
        add_profile(deferred->exchange, deferred->work.answer, deferred->work.keeper.profile);
    // Packing these saves less time than it takes, unless they cross a network.
    deferred->exchange->reply.stays_plain = nm_formats[format].is_binary && nm_is_local(deferred->exchange);
}

void nm_evaluate_request(nm_exchange *exchange) {
    evaluate_later(exchange, nm_fulfil_order, reply_to_request, NULL);
}

static bool evaluate_url(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    const nm_exchange *exchange = deferred->exchange;
    return nm_work_evaluate_url(&deferred->work,
                                (nm_url){exchange->parameters[0], exchange->parameters[1], deferred->query});
}

// A result depends on the release and the URL alone, so its tag is known without evaluating. Empty on failure.
static nm_id entity_tag(const nm_exchange *exchange, json_t *query) {
    const char *format = exchange->parameters[1]; // any bytes, so far
    json_auto_t *all =
        json_pack("[sssO]", NM_VERSION, exchange->parameters[0], nm_id_of_bytes(format, strlen(format)).text, query);
    char *text = nm_dump_json(all, JSON_COMPACT | JSON_SORT_KEYS);
    nm_id tag = text ? nm_id_of_bytes(text, strlen(text)) : (nm_id){0};
    free(text);
    return tag;
}

static bool is_needed(nm_exchange *exchange, json_t *query) {
    nm_id tag = entity_tag(exchange, query);
    if (!tag.text[0])
        nm_reply_out_of_memory(exchange);
    return tag.text[0] && nm_reply_is_needed(exchange, tag.text, "max-age=3600");
}

static void reply_if_needed(nm_deferred *deferred) {
    if (is_needed(deferred->exchange, deferred->query))
        reply_with_answer(deferred);
}

void nm_evaluate_url(nm_exchange *exchange) {
    NM_AUTO const nm_record *graph = nm_record_of(exchange, NM_GRAPH_RECORD);
    json_auto_t *query = graph ? nm_query_object(exchange) : NULL;
    if (!query)
        return;
    // A tag shows that this URL has given a result before. A star does not, and the URL may be wrong.
    const char *known = nm_header(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH);
    if (known && strchr(known, '*'))
        evaluate_later(exchange, evaluate_url, reply_if_needed, json_incref(query));
    else if (is_needed(exchange, query))
        evaluate_later(exchange, evaluate_url, reply_with_answer, json_incref(query));
}
