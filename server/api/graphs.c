// /v1/graphs
#include "core/base/text.h"
#include "proto/clipper/clipper.h"
#include "proto/describe.h"
#include "server/api/records.h"
#include "server/api/routes.h"

// The translation takes the upload's place, so that what is stored and served is always a graph document.
static bool plan_translation(nm_work *work, const json_t *export) {
    json_auto_t *document = nm_as_graph_document(work->task.ctx, export, NULL);
    nm_blob text = {0};
    NM_TRY(document && nm_blob_from_json(work->task.ctx, &text, document));
    nm_release(work->order.request.bytes);
    work->order.request = text;
    return nm_work_plan_document(work, document, NULL);
}

static bool plan_upload(nm_work *work) {
    json_auto_t *document = nm_work_parse(work);
    NM_TRY(document);
    if (json_object_get(document, "graph"))
        return nm_fail_at(work->task.ctx, NM_KEY(NULL, "graph"), NM_INVALID_DOCUMENT,
                          "This is a request, not a graph document. Upload its 'graph' alone.");
    return nm_is_tree_clipper(document) ? plan_translation(work, document)
                                        : nm_work_plan_document(work, document, NULL);
}

static bool store_graph(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    nm_work *work = &deferred->work;
    NM_TRY(plan_upload(work));
    if (nm_find_uploaded(deferred, NM_GRAPH_RECORD, &work->graph))
        return true;

    const nm_compiled *compiled = work->compiled;
    nm_ctx *ctx = nm_work_step(work);
    NM_AUTO nm_record *record = ctx ? nm_record_new(ctx, NM_GRAPH_RECORD, &work->graph, work->order.request) : NULL;
    NM_TRY(record && nm_holdings_add_all(ctx, &record->needs, &work->order.needs));
    NM_TRY(record->name = nm_string_new(ctx, compiled->plan->graph->main->name));
    return nm_store_uploaded(deferred, record,
                             json_pack("{ss so so}", "id", record->id.text, "interface",
                                       nm_describe_interface(ctx, compiled->plan), "warnings",
                                       nm_describe_warnings(compiled->warnings, compiled->warning_count)));
}

void nm_upload_graph(nm_exchange *exchange) {
    nm_defer(exchange, nm_service_of(exchange)->readers, store_graph, nm_reply_uploaded, NULL);
}

void nm_list_graphs(nm_exchange *exchange) {
    nm_list_records(exchange, NM_GRAPH_RECORD, "graphs");
}

void nm_get_graph(nm_exchange *exchange) {
    NM_AUTO const nm_record *graph = nm_record_of(exchange, NM_GRAPH_RECORD);
    if (graph)
        nm_reply_blob(exchange, MHD_HTTP_OK, "application/json", graph->summary);
}

void nm_get_graph_document(nm_exchange *exchange) {
    nm_reply_content(exchange, NM_GRAPH_RECORD, "application/json");
}

void nm_delete_graph(nm_exchange *exchange) {
    nm_plan_cache_drop(nm_service_of(exchange)->engine.plans, exchange->parameters[0]);
    nm_delete_record(exchange, NM_GRAPH_RECORD);
}
