#include "server/api/records.h"

#include "server/api/queries.h"
#include "server/api/reading.h"

bool nm_find_uploaded(nm_deferred *deferred, nm_record_kind kind, const nm_id *id) {
    nm_ctx *ctx = nm_work_step(&deferred->work);
    deferred->record =
        ctx ? nm_library_find(ctx, deferred->work.engine->library, (nm_record_name){kind, id->text}) : NULL;
    return deferred->record != NULL;
}

bool nm_store_uploaded(nm_deferred *deferred, nm_record *record, json_t *summary) {
    nm_ctx *ctx = deferred->work.task.ctx;
    bool written = nm_blob_from_json(ctx, &record->summary, summary);
    json_decref(summary);
    record->bytes = nm_budget_used(nm_ctx_budget(ctx));
    NM_TRY(written && nm_library_put(ctx, deferred->work.engine->library, record));
    deferred->record = nm_retain(record);
    deferred->is_new = true;
    return true;
}

void nm_reply_uploaded(nm_deferred *deferred) {
    nm_exchange *exchange = deferred->exchange;
    const nm_record *record = deferred->record;
    exchange->created = record->id;
    nm_reply_blob(exchange, deferred->is_new ? MHD_HTTP_CREATED : MHD_HTTP_OK, "application/json", record->summary);
    nm_reply_header(exchange, MHD_HTTP_HEADER_LOCATION, "%s/%s", exchange->route->path, record->id.text);
}

static const char absent[] = "There is no %s with the id '%s'.";

const nm_record *nm_record_of(nm_exchange *exchange, nm_record_kind kind) {
    const nm_record *record = nm_library_get(nm_service_of(exchange)->engine.library, kind, exchange->parameters[0]);
    if (!record && nm_expect_current(exchange))
        nm_reply_not_found(exchange, absent, nm_record_kind_names[kind], exchange->parameters[0]);
    return record;
}

void nm_reply_content(nm_exchange *exchange, nm_record_kind kind, const char *media_type) {
    NM_AUTO const nm_record *record = nm_record_of(exchange, kind);
    if (!record)
        return;
    // A graph that is deleted may come back under its id, spelt in another way.
    char tag[sizeof(nm_id)];
    snprintf(tag, sizeof tag, "%.32s-%.0f", record->id.text, record->created * 1e3);
    if (nm_reply_is_needed(exchange, tag, "private, no-cache"))
        nm_reply_blob(exchange, MHD_HTTP_OK, media_type, record->content);
}

static json_t *describe_record(const void *item) {
    const nm_record *record = item;
    return json_pack("{ss ss* sI so}", "id", record->id.text, "name", record->name, "bytes",
                     (json_int_t)record->content.size, "created_at", nm_describe_time(record->created));
}

void nm_list_records(nm_exchange *exchange, nm_record_kind kind, const char *key) {
    NM_AUTO_PAGE page = {0};
    json_auto_t *query = nm_query_object(exchange);
    if (!query || !nm_read_page(exchange, &page, query, NULL))
        return;
    nm_library_list(nm_service_of(exchange)->engine.library, kind, &page);
    if (nm_expect_current(exchange))
        nm_reply_page(exchange, &page, key, describe_record);
}

static bool remove_record(nm_task *task, nm_record_kind kind) {
    nm_deferred *deferred = (nm_deferred *)task;
    const char *id = deferred->exchange->parameters[0];
    nm_ctx *ctx = nm_work_step(&deferred->work);
    NM_TRY(ctx);
    deferred->removal = nm_library_remove(ctx, deferred->work.engine->library, kind, id);
    if (deferred->removal == NM_ABSENT)
        return nm_fail(ctx, NM_NOT_FOUND, absent, nm_record_kind_names[kind], id);
    // Nothing says which results were made of an asset.
    if (deferred->removal == NM_REMOVED)
        nm_result_cache_drop(deferred->work.engine->caches.results, kind == NM_GRAPH_RECORD ? id : NULL);
    return deferred->removal != NM_NOT_REMOVED;
}

static bool remove_graph(nm_task *task) {
    return remove_record(task, NM_GRAPH_RECORD);
}

static bool remove_asset(nm_task *task) {
    return remove_record(task, NM_ASSET_RECORD);
}

static void reply_removed(nm_deferred *deferred) {
    if (deferred->removal == NM_IN_USE)
        nm_reply_problem(deferred->exchange, NM_STILL_IN_USE, "A stored graph or unfinished work needs this asset.");
    else
        nm_reply_empty(deferred->exchange, MHD_HTTP_NO_CONTENT);
}

void nm_delete_record(nm_exchange *exchange, nm_record_kind kind) {
    nm_defer(exchange, nm_service_of(exchange)->readers, kind == NM_GRAPH_RECORD ? remove_graph : remove_asset,
             reply_removed, NULL);
}
