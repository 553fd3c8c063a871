#include "server/store/nats/entries.h"

#include "core/base/text.h"

#include <stdio.h>
#include <string.h>

// About what a job's entries take.
enum { BYTES_FOR_A_ROW = 128 };

#define COPY_TEXT(array, json, key) nm_text_copy(array, sizeof(array), nm_stored_text(json, key))

nm_subject nm_round_key(const nm_stem *stem, int round) {
    return nm_subject_of("work.%s.round.%d", stem->text, round);
}

nm_subject nm_cancel_key(const nm_stem *stem, int round) {
    return nm_subject_of("work.%s.cancel.%d", stem->text, round);
}

nm_subject nm_job_key(const nm_stem *stem, int row) {
    return nm_subject_of("work.%s.job.%d", stem->text, row);
}

static const char *const round_kinds[NM_UNKNOWN_ROUND] = {"draft", "order", "retry", "deleted", "deleted_plain"};

nm_round_kind nm_round_kind_of(const json_t *value) {
    nm_round_kind kind = 0;
    while (kind < NM_UNKNOWN_ROUND && strcmp(round_kinds[kind], nm_stored_text(value, "is")) != 0)
        kind++;
    return kind;
}

int64_t nm_mark_round(nm_trip *trip, nm_subject key, nm_round_kind kind, int64_t revision) {
    json_auto_t *mark = json_pack("{ss sf}", "is", round_kinds[kind], "at", nm_wall_time());
    return nm_bucket_put(trip, key, mark, revision);
}

// Under its name, each limit on work has its value and who set it.
json_t *nm_describe_allowance(const nm_allowance *allowance) {
    const nm_limits *limits = &allowance->limits;
    json_t *json = json_pack("{sb}", "takes_only_stored", allowance->takes_only_stored);
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++) {
        if (nm_limit_table[limit].scope == NM_OF_WORK)
            json_object_set_new(json, nm_limit_table[limit].name,
                                json_pack("[fi]", limits->values[limit], limits->setters[limit]));
    }
    return json;
}

nm_allowance nm_read_allowance(const json_t *json) {
    nm_allowance allowance = {.takes_only_stored = nm_stored_flag(json, "takes_only_stored")};
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++) {
        const json_t *pair = json_object_get(json, nm_limit_table[limit].name);
        allowance.limits.values[limit] = json_number_value(json_array_get(pair, 0));
        allowance.limits.setters[limit] = (uint8_t)json_integer_value(json_array_get(pair, 1));
    }
    return allowance;
}

json_t *nm_describe_round(nm_round_kind kind, const nm_round *round) {
    return json_pack("{ss sf ss si so}", "is", round_kinds[kind], "at", nm_wall_time(), "level", round->level.name,
                     "width", round->width, "allowance", nm_describe_allowance(&round->allowance));
}

static void destroy_round(void *block) {
    nm_release(((nm_round *)block)->members.bytes);
}

const nm_round *nm_read_round(nm_trip *trip, const json_t *value) {
    NM_AUTO nm_round *round = nm_alloc_object(trip->link->heap, sizeof *round, destroy_round);
    NM_TRY(nm_trip_allocated(trip, round));
    int width = (int)nm_stored_integer(value, "width");
    *round = (nm_round){nm_level_named(nm_stored_text(value, "level")), NM_CLAMP(width, 1, NM_MOST_WIDTH),
                        nm_read_allowance(json_object_get(value, "allowance"))};
    const json_t *members = json_object_get(value, "members");
    if (members && !nm_cargo_fetch(trip, members, &round->members)) {
        // Its order has been deleted, or else its rows stay failed and can be retried again.
        NM_TRY(!nm_is_passing(&trip->error));
        NM_TRY(nm_trip_allocated(trip, round->members.bytes = NM_NEW(trip->link->heap, char, 0)));
    }
    return NM_TAKE(round);
}

bool nm_round_has(const nm_round *round, int index) {
    const nm_blob *bits = &round->members;
    return !bits->bytes || ((size_t)index / 8 < bits->size && (bits->bytes[index / 8] >> index % 8 & 1));
}

nm_id nm_key_digest(const char *owner, const char *key) {
    char both[sizeof(nm_sender) + sizeof(((nm_submission *)0)->key)];
    return nm_id_of_bytes(both, (size_t)snprintf(both, sizeof both, "%s\n%s", owner, key));
}

json_t *nm_write_order(nm_trip *trip, const nm_stem *stem, const nm_submission *submission, json_t *round) {
    const nm_berth berth = {NM_BLOBS, *stem};
    const nm_sender *sender = &submission->sender;
    json_auto_t *value = round;
    json_auto_t *request = nm_cargo_send_blob(trip, berth, submission->request);
    json_auto_t *rows =
        request && submission->rows.count ? nm_cargo_send_blob(trip, berth, submission->rows.text) : NULL;
    NM_TRY(request && (rows || !submission->rows.count));
    json_t *rest = json_pack("{ss ss ss si si sO sO* so ss ss}", "graph", submission->graph.text, "owner",
                             sender->owner, "request_id", sender->request_id, "priority", submission->priority, "total",
                             NM_MAX(submission->rows.count, 1), "request", request, "rows", rows, "needs",
                             nm_describe_needs(&submission->needs), "key",
                             submission->key[0] ? nm_key_digest(sender->owner, submission->key).text : "",
                             "fingerprint", submission->fingerprint.text);
    return json_object_update_new(value, rest) == 0 || nm_trip_out_of_memory(trip) ? json_incref(value) : NULL;
}

json_t *nm_describe_needs(const nm_holdings *needs) {
    json_auto_t *ids = json_array();
    for (int i = 0; i < needs->count; i++)
        NM_TRY(json_array_append_new(ids, json_string(needs->records[i]->id.text)) == 0);
    return json_incref(ids);
}

nm_id *nm_read_needs(nm_ctx *heap, const json_t *value, int *count) {
    const json_t *needs = json_object_get(value, "needs");
    nm_id *ids = NM_NEW_ZEROED(heap, nm_id, (int64_t)json_array_size(needs));
    for (*count = 0; ids && json_is_string(json_array_get(needs, (size_t)*count)); ++*count)
        nm_text_copy(ids[*count].text, sizeof ids->text, json_string_value(json_array_get(needs, (size_t)*count)));
    return ids;
}

static void destroy_order(void *block) {
    nm_shared_order *order = block;
    nm_release(order->needs);
    nm_release(order->rows.bytes);
    nm_release(order->row_starts);
    nm_release(order->request);
    nm_release(order->damage);
}

static bool fetch_rows(nm_trip *trip, nm_shared_order *order, const json_t *cargo) {
    NM_AUTO uint32_t *starts = NM_NEW(trip->link->heap, uint32_t, order->view.total);
    NM_TRY(nm_trip_allocated(trip, starts) && nm_cargo_fetch(trip, cargo, &order->rows));
    size_t start = 0;
    for (int text = 0; text < 2 * order->view.total; text++) {
        const char *end = memchr(order->rows.bytes + start, '\0', order->rows.size - start);
        NM_TRY(end || nm_trip_fail(trip, NM_INTERNAL, "NATS holds fewer rows than this batch has."));
        if (text % 2 == 0)
            starts[text / 2] = (uint32_t)start;
        start = (size_t)(end + 1 - order->rows.bytes);
    }
    order->row_starts = NM_TAKE(starts);
    return true;
}

const nm_shared_order *nm_read_order(nm_trip *trip, const nm_stem *stem, const json_t *value, bool with_request) {
    nm_ctx *heap = trip->link->heap;
    NM_AUTO nm_shared_order *order = nm_alloc_object(heap, sizeof *order, destroy_order);
    NM_TRY(nm_trip_allocated(trip, order));
    const json_t *request = json_object_get(value, "request");
    const json_t *rows = json_object_get(value, "rows");
    int64_t total = nm_stored_integer(value, "total");
    bool is_credible = rows && total >= 1 && total <= (int64_t)nm_limit_table[NM_LIMIT_BATCH_ROWS].most;
    nm_job_batch *view = &order->view;
    *view = (nm_job_batch){nm_id_join(stem, 0), .priority = (int)nm_stored_integer(value, "priority"),
                           .total = is_credible ? (int)total : 1, .created = nm_stored_number(value, "at")};
    COPY_TEXT(view->graph.text, value, "graph");
    COPY_TEXT(view->sender.owner, value, "owner");
    COPY_TEXT(view->sender.request_id, value, "request_id");
    COPY_TEXT(order->key.text, value, "key");
    COPY_TEXT(order->fingerprint.text, value, "fingerprint");
    order->stem = *stem;
    order->is_batch = rows != NULL;
    order->bytes = nm_cargo_size(request) + nm_cargo_size(rows) + (size_t)view->total * BYTES_FOR_A_ROW;
    NM_TRY(nm_trip_allocated(trip, order->needs = nm_read_needs(heap, value, &order->need_count)));
    if ((rows && !fetch_rows(trip, order, rows)) ||
        (with_request && !(order->request = nm_cargo_fetch_output(trip, request)))) {
        NM_TRY(!nm_is_passing(&trip->error));
        NM_TRY(nm_trip_allocated(trip, order->damage = nm_alloc_copy(heap, &trip->error, 1, sizeof trip->error)));
    }
    return NM_TAKE(order);
}

int nm_index_of_row(const nm_shared_order *order, int row) {
    return row - order->is_batch < order->view.total ? row - order->is_batch : -1;
}

void nm_fill_job(nm_job *job, const nm_shared_order *order, int index) {
    const nm_job_batch *view = &order->view;
    job->row = nm_row_at(order, index);
    job->id = nm_id_join(&order->stem, job->row);
    job->graph = view->graph;
    job->sender = view->sender;
    job->priority = view->priority;
    job->created = view->created;
    if (!order->is_batch)
        return;
    job->batch = view->id;
    job->name = order->row_starts ? order->rows.bytes + order->row_starts[index] : "";
    job->changes = order->row_starts ? job->name + strlen(job->name) + 1 : "{}";
}

nm_standing nm_read_standing(const nm_entry *entry, int round) {
    const json_t *value = entry->value;
    if (!value || nm_stored_integer(value, "round") < round)
        return (nm_standing){NM_JOB_QUEUED, round};
    nm_standing standing = {.round = (int)nm_stored_integer(value, "round"),
                            .since = nm_stored_integer(value, "since"),
                            .ticket = nm_stored_integer(value, "ticket"),
                            .member = nm_stem_of(nm_stored_text(value, "member")),
                            .claim = nm_stem_of(nm_stored_text(value, "claim")),
                            .crashes = (int)nm_stored_integer(value, "crashes"),
                            .cancel_requested = nm_stored_flag(value, "cancel_requested"),
                            .progress = (float)nm_stored_number(value, "progress"),
                            .started = nm_stored_number(value, "started"),
                            .finished = nm_stored_number(value, "finished")};
    standing.since = standing.since ? standing.since : entry->revision;
    COPY_TEXT(standing.worker, value, "worker");
    while (standing.state < NM_JOB_CANCELLED &&
           strcmp(nm_job_state_names[standing.state], nm_stored_text(value, "state")) != 0)
        standing.state++;
    return standing;
}

json_t *nm_describe_standing(const nm_standing *standing) {
    return json_pack("{ss si sI sI ss ss ss si sb sf sf sf}", "state", nm_job_state_names[standing->state], "round",
                     standing->round, "since", (json_int_t)standing->since, "ticket", (json_int_t)standing->ticket,
                     "member", standing->member.text, "claim", standing->claim.text, "worker", standing->worker,
                     "crashes", standing->crashes, "cancel_requested", standing->cancel_requested, "progress",
                     (double)standing->progress, "started", standing->started, "finished", standing->finished);
}

json_t *nm_describe_summary(const nm_result_summary *result, json_t *cargo) {
    return json_pack("{so sI ss sf sf so}", "bytes", cargo, "crc32", (json_int_t)result->crc32, "format",
                     nm_formats[result->format].name, "run_seconds", result->run_seconds, "write_seconds",
                     result->write_seconds, "warnings", json_deep_copy(result->warnings));
}

nm_result_summary nm_read_summary(const json_t *result) {
    const json_t *cargo = json_object_get(result, "bytes");
    nm_result_summary summary = {.crc32 = (uint32_t)nm_stored_integer(result, "crc32"),
                                 .format = nm_format_named(nm_stored_text(result, "format")),
                                 .size = nm_cargo_size(cargo),
                                 .run_seconds = nm_stored_number(result, "run_seconds"),
                                 .write_seconds = nm_stored_number(result, "write_seconds"),
                                 .warnings = json_object_get(result, "warnings")};
    COPY_TEXT(summary.hash.text, cargo, "hash");
    return summary;
}
