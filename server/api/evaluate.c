// Evaluations that a client waits for.
#include "proto/inputs.h"
#include "server/api/records.h"
#include "server/api/routes.h"
#include "server/version.h"

#include <stdlib.h>
#include <string.h>

static void reply_with_answer(nm_deferred *deferred) {
    nm_reply_answer(deferred->exchange, deferred->work.answer);
}

void nm_evaluate_request(nm_exchange *exchange) {
    nm_defer(exchange, nm_service_of(exchange)->evaluators, nm_fulfil_order, reply_with_answer, NULL);
}

static bool has_input(const nm_group *group, const char *name) {
    for (int i = 0; i < group->input_count; i++) {
        if (strcmp(group->inputs[i].name, name) == 0)
            return true;
    }
    return false;
}

// A few names in a query are members of the request, unless the graph has inputs of those names.
static void move_members(json_t *request, json_t *inputs, const nm_group *group) {
    static const char *const members[] = {"frame", "fps", "gltf"};
    for (int i = 0; i < NM_COUNT_OF(members); i++) {
        const char *text = json_string_value(json_object_get(inputs, members[i]));
        if (text && !has_input(group, members[i])) {
            json_object_set_new(request, members[i], nm_json_from_text(text));
            json_object_del(inputs, members[i]);
        }
    }
}

static bool evaluate_url(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    nm_work *work = &deferred->work;
    const char *id = deferred->exchange->parameters[0];
    nm_format format = NM_FORMAT_GLB;
    NM_TRY(nm_work_step(work) && nm_read_format(task->ctx, &format, deferred->exchange->parameters[1], NULL));
    NM_TRY(nm_work_plan_stored(work, id, NULL));

    nm_request request;
    json_auto_t *json = json_pack("{ss}", "graph", id);
    json_auto_t *inputs = json_copy(deferred->query);
    NM_TRY(json && inputs);
    move_members(json, inputs, work->compiled->plan->graph->main);
    NM_TRY(nm_read_request(task->ctx, &request, json));
    request.format = format;
    request.text_inputs = inputs;
    return nm_work_evaluate(work, &request);
}

// A result depends on the release and the URL alone, so its tag is known without evaluating. Empty on failure.
static nm_id entity_tag(const nm_exchange *exchange, json_t *query) {
    json_auto_t *all = json_pack("[sssO]", NM_VERSION, exchange->parameters[0], exchange->parameters[1], query);
    char *text = json_dumps(all, JSON_COMPACT | JSON_SORT_KEYS);
    nm_id tag = text ? nm_id_of_bytes(text, strlen(text)) : (nm_id){0};
    free(text);
    return tag;
}

static void add_cache_headers(nm_exchange *exchange, const nm_id *tag) {
    if (!tag->text[0])
        return;
    nm_reply_header(exchange, MHD_HTTP_HEADER_ETAG, "\"%s\"", tag->text);
    nm_reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "max-age=3600");
}

static void reply_with_tagged_answer(nm_deferred *deferred) {
    nm_id tag = entity_tag(deferred->exchange, deferred->query);
    reply_with_answer(deferred);
    add_cache_headers(deferred->exchange, &tag);
}

void nm_evaluate_url(nm_exchange *exchange) {
    NM_AUTO const nm_record *graph = nm_record_of(exchange, NM_GRAPH_RECORD);
    json_auto_t *query = graph ? nm_query_object(exchange) : NULL;
    if (!query)
        return;
    const char *known = nm_header(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH);
    nm_id tag = known ? entity_tag(exchange, query) : (nm_id){0};
    if (known && tag.text[0] && strstr(known, tag.text)) {
        nm_reply_empty(exchange, MHD_HTTP_NOT_MODIFIED);
        add_cache_headers(exchange, &tag);
        return;
    }
    nm_defer(exchange, nm_service_of(exchange)->evaluators, evaluate_url, reply_with_tagged_answer, json_incref(query));
}
