#include "server/api/records.h"

bool nm_find_uploaded(nm_deferred *deferred, nm_record_kind kind, const nm_id *id) {
    deferred->record = nm_library_get(deferred->work.engine->library, kind, id->text);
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

static void reply_absent(nm_exchange *exchange, nm_record_kind kind) {
    nm_reply_not_found(exchange, "There is no %s with the id '%s'.", nm_record_kind_names[kind],
                       exchange->parameters[0]);
}

const nm_record *nm_record_of(nm_exchange *exchange, nm_record_kind kind) {
    const nm_record *record = nm_library_get(nm_service_of(exchange)->engine.library, kind, exchange->parameters[0]);
    if (!record)
        reply_absent(exchange, kind);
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
    nm_reply_page(exchange, &page, key, describe_record);
}

void nm_delete_record(nm_exchange *exchange, nm_record_kind kind) {
    switch (nm_library_remove(nm_service_of(exchange)->engine.library, kind, exchange->parameters[0])) {
    case NM_REMOVED:
        nm_reply_empty(exchange, MHD_HTTP_NO_CONTENT);
        break;
    case NM_ABSENT:
        reply_absent(exchange, kind);
        break;
    case NM_IN_USE:
        nm_reply_problem(exchange, NM_ASSET_IN_USE, "A stored graph or unfinished work needs this %s.",
                         nm_record_kind_names[kind]);
        break;
    }
}
