#include "server/batch/check.h"

#include "proto/base64.h"
#include "proto/inputs.h"
#include "proto/json_dump.h"
#include "server/batch/rows.h"

#include <stdlib.h>
#include <string.h>

// With all the digits of its numbers, so that each job reads what was checked.
static bool keep_request(nm_ctx *ctx, nm_submission *submission, const json_t *shared) {
    char *text = nm_dump_json(shared, JSON_COMPACT);
    NM_TRY(text);
    submission->request = (nm_blob){nm_alloc_copy(ctx, text, (int64_t)strlen(text), 1), strlen(text)};
    free(text);
    return submission->request.bytes != NULL;
}

static bool read_embedded_csv(nm_row_builder *builder, const json_t *json, const nm_path *path) {
    static const char *const keys[] = {"csv", "base64", "encoding", "decimal", NULL};
    nm_ctx *ctx = builder->ctx;
    nm_csv_source source = {0};
    const char *base64 = NULL;
    NM_TRY(nm_expect_keys(ctx, json, keys, path) && nm_member_string(ctx, &source.bytes, json, "csv", path) &&
           nm_member_string(ctx, &base64, json, "base64", path) &&
           nm_member_string(ctx, &source.encoding, json, "encoding", path) &&
           nm_member_string(ctx, &source.decimal, json, "decimal", path));
    if (!source.bytes == !base64)
        return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "A CSV file is given as either 'csv' or 'base64'.");
    source.size = strlen(base64 ? base64 : source.bytes);
    NM_AUTO char *decoded = base64 ? NM_NEW(ctx, char, (int64_t)source.size) : NULL;
    NM_TRY(!nm_failed(ctx));
    if (base64 && !nm_base64_decode(decoded, &source.size, base64, source.size, " \r\n"))
        return nm_fail_at(ctx, NM_KEY(path, "base64"), NM_INVALID_DOCUMENT, "This is not base64.");
    if (base64)
        source.bytes = decoded;
    else
        source.encoding = NULL;
    return nm_read_table(builder, &source) || nm_blame_path(ctx, path);
}

// One of them.
typedef struct row_source {
    const json_t *sweep, *rows;
    const nm_csv_source *csv;
} row_source;

static bool read_rows(nm_row_builder *builder, const row_source *source) {
    const nm_path *path = NM_KEY(NULL, source->sweep ? "sweep" : "rows");
    if (source->csv)
        return nm_read_table(builder, source->csv);
    if (source->sweep)
        return nm_read_sweep(builder, source->sweep, path);
    if (json_is_object(source->rows))
        return read_embedded_csv(builder, source->rows, path);
    return nm_expect(builder->ctx, source->rows, JSON_ARRAY, path) && nm_read_row_array(builder, source->rows, path);
}

static bool check(nm_work *work, nm_submission *submission, const json_t *shared, const row_source *source) {
    NM_TRY(nm_work_check_request(work, submission, shared));
    const nm_asset_source assets = nm_work_assets(work);
    NM_AUTO_ROW_BUILDER builder = {work->task.ctx, work->compiled->plan, &assets};
    NM_TRY(read_rows(&builder, source));
    submission->rows = builder.rows;
    builder.rows = (nm_rows){0};
    return keep_request(builder.ctx, submission, shared);
}

bool nm_check_batch(nm_work *work, nm_submission *submission) {
    json_auto_t *json = nm_work_parse(work);
    nm_ctx *ctx = work->task.ctx;
    if (!json)
        return ctx && nm_ctx_error(ctx)->code == NM_INVALID_JSON &&
               nm_explain(ctx, "If it is CSV, give the graph's id in the query: ?graph=ID.");
    NM_TRY(nm_expect(ctx, json, JSON_OBJECT, NULL));
    json_auto_t *sweep = json_incref(json_object_get(json, "sweep"));
    json_auto_t *rows = json_incref(json_object_get(json, "rows"));
    json_object_del(json, "sweep");
    json_object_del(json, "rows");
    if (!sweep == !rows)
        return nm_fail(ctx, NM_INVALID_DOCUMENT, "A batch has either 'sweep' or 'rows', but this has %s.",
                       sweep ? "both" : "neither");
    return check(work, submission, json, &(row_source){sweep, rows});
}

bool nm_check_csv_batch(nm_work *work, nm_submission *submission, const json_t *query) {
    static const char *const members[] = {"frame", "fps", "up", "scale", "priority"};
    json_auto_t *shared =
        json_pack("{sO* sO*}", "graph", json_object_get(query, "graph"), "format", json_object_get(query, "format"));
    NM_TRY(shared && nm_work_step(work));
    for (int i = 0; i < NM_COUNT_OF(members); i++) {
        const char *text = json_string_value(json_object_get(query, members[i]));
        NM_TRY(!text || json_object_set_new(shared, members[i], nm_json_from_text(text)) == 0);
    }
    nm_blob body = work->order.request;
    const nm_csv_source csv = {body.size ? body.bytes : "", body.size,
                               json_string_value(json_object_get(query, "encoding")),
                               json_string_value(json_object_get(query, "decimal"))};
    return check(work, submission, shared, &(row_source){.csv = &csv});
}
