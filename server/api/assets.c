// /v1/assets
#include "proto/assets.h"
#include "server/api/records.h"
#include "server/api/routes.h"

static bool store_asset(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    nm_blob body = deferred->work.order.request;
    nm_id id = nm_id_of_bytes(body.bytes, body.size);
    if (nm_find_uploaded(deferred, NM_ASSET_RECORD, &id))
        return true;

    nm_ctx *ctx = nm_work_step(&deferred->work);
    NM_AUTO nm_record *record = ctx ? nm_record_new(ctx, NM_ASSET_RECORD, &id, body) : NULL;
    NM_TRY(record);
    nm_upload upload = {{(const uint8_t *)record->content.bytes, body.size}, json_string_value(deferred->query)};
    json_auto_t *description = nm_examine_asset(ctx, &upload);
    record->geometry = upload.geometry;
    record->picture = upload.picture;
    NM_TRY(description);
    json_t *summary = json_pack("{ss sI}", "id", id.text, "bytes", (json_int_t)body.size);
    json_object_update(summary, description);
    return nm_store_uploaded(deferred, record, summary);
}

void nm_upload_asset(nm_exchange *exchange) {
    nm_defer(exchange, nm_service_of(exchange)->readers, store_asset, nm_reply_uploaded,
             json_string(nm_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE)));
}

void nm_list_assets(nm_exchange *exchange) {
    nm_list_records(exchange, NM_ASSET_RECORD, "assets");
}

void nm_get_asset(nm_exchange *exchange) {
    nm_reply_content(exchange, NM_ASSET_RECORD, "application/octet-stream");
}

void nm_delete_asset(nm_exchange *exchange) {
    nm_delete_record(exchange, NM_ASSET_RECORD);
}
