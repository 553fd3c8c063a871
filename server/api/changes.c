#include "server/api/changes.h"

#include "core/base/text.h"
#include "proto/json_dump.h"
#include "server/api/reading.h"

#include <stdlib.h>
#include <string.h>

// A counted object that the exchange owns.
typedef struct awaited {
    nm_receipt receipt;
    nm_exchange *exchange;
    nm_change_reply *reply;
} awaited;

static void answer(nm_receipt *receipt) {
    const awaited *change = (awaited *)receipt;
    nm_exchange *exchange = change->exchange;
    exchange->created = exchange->route->takes_body ? receipt->id : (nm_id){0};
    switch (receipt->verdict) {
    case NM_CHANGE_STORED:
        change->reply(exchange, receipt);
        break;
    case NM_CHANGE_REPLAYED:
        change->reply(exchange, receipt);
        nm_reply_header(exchange, "Idempotent-Replayed", "true");
        break;
    case NM_CHANGE_KEY_REUSED:
        nm_reply_problem(exchange, NM_KEY_REUSED,
                         "This Idempotency-Key was sent before with another request, which became '%s'. Send that "
                         "request again byte for byte, or choose a new key.",
                         receipt->id.text);
        break;
    case NM_CHANGE_ABSENT:
        nm_reply_not_found(exchange, "It has just been deleted.");
        break;
    case NM_CHANGE_UNFINISHED:
        nm_reply_problem(exchange, NM_STILL_IN_USE, "It has not finished. Cancel it first.");
        break;
    case NM_CHANGE_QUEUE_FULL:
        nm_reply_refusal(exchange, NM_BUSY, receipt->error);
        break;
    case NM_CHANGE_FAILED:
        nm_reply_error(exchange, &receipt->error);
        break;
    }
    nm_exchange_resume(exchange);
}

void nm_reply_deleted(nm_exchange *exchange, const nm_receipt *receipt) {
    (void)receipt;
    nm_reply_empty(exchange, MHD_HTTP_NO_CONTENT);
}

static nm_receipt *new_receipt(nm_exchange *exchange, nm_change_reply *reply) {
    awaited *change = exchange->state = nm_alloc_object(nm_service_of(exchange)->heap, sizeof *change, NULL);
    if (!change) {
        nm_reply_out_of_memory(exchange);
        return NULL;
    }
    *change = (awaited){.receipt.done = answer, .exchange = exchange, .reply = reply};
    return &change->receipt;
}

void nm_await_action(nm_exchange *exchange, nm_jobs_action *action, nm_change_reply *reply) {
    nm_receipt *receipt = new_receipt(exchange, reply);
    if (receipt)
        action(nm_service_of(exchange)->jobs, exchange->parameters[0], receipt);
    nm_rest_until_answered(exchange);
}

// Of the route, the query and the body.
static bool take_fingerprint(nm_deferred *deferred) {
    nm_blob body = deferred->work.order.request;
    json_auto_t *all = json_pack("[ssO?]", deferred->exchange->route->path, nm_id_of_bytes(body.bytes, body.size).text,
                                 deferred->query);
    char *text = nm_dump_json(all, JSON_COMPACT | JSON_SORT_KEYS);
    NM_TRY(text);
    deferred->submission->fingerprint = nm_id_of_bytes(text, strlen(text));
    free(text);
    return true;
}

static bool prepare(nm_task *task) {
    nm_deferred *deferred = (nm_deferred *)task;
    nm_submission *submission = deferred->submission;
    NM_TRY(!submission->key[0] || take_fingerprint(deferred));
    if (!deferred->check)
        return true;
    NM_TRY(deferred->check(task));
    submission->graph = deferred->work.graph;
    return nm_holdings_add_all(task->ctx, &submission->needs, &deferred->work.order.needs);
}

static void submit(nm_deferred *deferred) {
    nm_exchange *exchange = deferred->exchange;
    if (exchange->http->draining) {
        nm_reply_shutting_down(exchange);
        return;
    }
    nm_receipt *receipt = new_receipt(exchange, deferred->reply_to_change);
    if (receipt)
        nm_jobs_submit(nm_service_of(exchange)->jobs, deferred->submission, receipt);
    nm_rest_until_answered(exchange);
}

static bool read_key(nm_exchange *exchange, nm_submission *submission) {
    const char *key = nm_header(exchange, "Idempotency-Key");
    if (!key)
        return true;
    size_t length = 0;
    while (key[length] >= ' ' && key[length] <= '~')
        length++;
    if (key[length] || length == 0 || length >= sizeof submission->key) {
        nm_reply_problem(exchange, NM_INVALID_HEADER, "An Idempotency-Key is 1 to %zu printable ASCII characters.",
                         sizeof submission->key - 1);
        return false;
    }
    nm_text_copy(submission->key, sizeof submission->key, key);
    return true;
}

void nm_await_submission(nm_exchange *exchange, bool (*check)(nm_task *task), json_t *query, nm_change_reply *reply) {
    nm_service *service = nm_service_of(exchange);
    nm_deferred *deferred = nm_deferred_new(exchange, prepare, submit, query);
    if (!deferred)
        return;
    nm_submission *submission = deferred->submission = nm_submission_new(service->heap);
    if (!submission) {
        nm_reply_out_of_memory(exchange);
        return;
    }
    nm_text_copy(submission->sender.owner, sizeof submission->sender.owner, exchange->caller.name);
    nm_text_copy(submission->sender.request_id, sizeof submission->sender.request_id, exchange->request_id);
    if (!read_key(exchange, submission))
        return;
    bool repeats = submission->key[0] && nm_jobs_knows_key(service->jobs, submission->sender.owner, submission->key);
    deferred->check = repeats ? NULL : check;
    deferred->reply_to_change = reply;
    nm_deferred_start(deferred, service->readers);
}
