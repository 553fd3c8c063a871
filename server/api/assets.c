// /v1/assets
#include "proto/describe.h"
#include "server/api/records.h"
#include "server/api/routes.h"

#include <string.h>

static bool store_asset(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    nm_blob body = deferred->work.order.request;
    nm_id id = nm_id_of_bytes(body.bytes, body.size);
    if (nm_find_uploaded(deferred, NM_ASSET_RECORD, &id))
        return true;

    nm_ctx *ctx = nm_work_step(&deferred->work);
    NM_AUTO nm_record *record = ctx ? nm_record_new(ctx, NM_ASSET_RECORD, &id, body) : NULL;
    NM_TRY(record);
    const nm_geometry *geometry = nm_read_geometry_bytes(&(nm_reader){.ctx = ctx}, body.bytes, body.size);
    NM_TRY(geometry);
    record->geometry = geometry;
    return nm_store_uploaded(deferred, record,
                             json_pack("{ss sI so}", "id", id.text, "bytes", (json_int_t)body.size, "geometry",
                                       nm_describe_geometry(record->geometry)));
}

// Any other type is taken for geometry, since clients label bytes in many ways and the bytes tell what they are.
static bool is_unread_kind(const char *media_type) {
    static const char *const prefixes[] = {"image/", "font/", "model/", "text/csv"};
    for (int i = 0; media_type && i < NM_COUNT_OF(prefixes); i++) {
        if (strncasecmp(media_type, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    }
    return false;
}

void nm_upload_asset(nm_exchange *exchange) {
    const char *media_type = nm_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE);
    if (is_unread_kind(media_type))
        nm_reply_problem(exchange, NM_UNSUPPORTED_MEDIA_TYPE,
                         "Nothing reads '%.100s' yet. An asset is geometry, in the json or the buffers format.",
                         media_type);
    else
        nm_defer(exchange, nm_service_of(exchange)->readers, store_asset, nm_reply_uploaded, NULL);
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
