#include "server/api/deferred.h"

static void destroy_deferred(void *block) {
    nm_deferred *deferred = block;
    nm_work_release(&deferred->work);
    json_decref(deferred->query);
    nm_release(deferred->record);
    nm_release(deferred->submission);
}

static void reply_failed(const nm_deferred *deferred) {
    const char *text = deferred->work.keeper.profile;
    json_auto_t *profile = text ? json_loads(text, 0, NULL) : NULL;
    nm_reply_failed_run(deferred->exchange, &deferred->work.task.error, profile);
}

static void finish(nm_task *task) {
    nm_exchange *exchange = ((nm_deferred *)task)->exchange;
    // A slow download holds on to its reply alone.
    NM_AUTO nm_deferred *deferred = NM_TAKE(exchange->state);
    if (task->error.code == NM_OK)
        deferred->reply(deferred);
    else if (task->error.code == NM_CANCELLED && exchange->http->draining)
        nm_reply_shutting_down(exchange);
    else
        reply_failed(deferred);
    if (exchange->status)
        nm_exchange_resume(exchange);
}

static void abandon(nm_exchange *exchange) {
    nm_deferred *deferred = exchange->state;
    nm_task_cancel(&deferred->work.task);
}

nm_deferred *nm_deferred_new(nm_exchange *exchange, bool (*run)(nm_task *task), void (*reply)(nm_deferred *deferred),
                             json_t *query) {
    nm_service *service = nm_service_of(exchange);
    nm_deferred *deferred = exchange->state = nm_alloc_object(service->heap, sizeof *deferred, destroy_deferred);
    if (!deferred) {
        json_decref(query);
        nm_reply_out_of_memory(exchange);
        return NULL;
    }
    *deferred = (nm_deferred){.work = {.task = {run, finish}, .engine = &service->engine},
                              .exchange = exchange,
                              .reply = reply,
                              .query = query};
    deferred->work.order.request = (nm_blob){NM_TAKE(exchange->body.bytes), exchange->body.size};
    return deferred;
}

void nm_reply_queue_full(nm_exchange *exchange) {
    nm_reply_refusal(exchange, NM_BUSY,
                     nm_limit_error(&nm_service_of(exchange)->options.limits, NM_LIMIT_QUEUE,
                                    "The server's queue of requests is full. Try again shortly."));
}

void nm_deferred_start(nm_deferred *deferred, nm_workers *workers) {
    nm_exchange *exchange = deferred->exchange;
    const nm_service *service = nm_service_of(exchange);
    const nm_limits *limits = &service->options.limits;
    if (nm_workers_report(workers).waiting >= nm_limit_amount(limits, NM_LIMIT_QUEUE)) {
        nm_reply_queue_full(exchange);
        return;
    }
    nm_exchange_suspend(exchange, abandon);
    nm_workers_submit(workers, &deferred->work.task);
}

void nm_defer(nm_exchange *exchange, nm_workers *workers, bool (*run)(nm_task *task),
              void (*reply)(nm_deferred *deferred), json_t *query) {
    nm_deferred *deferred = nm_deferred_new(exchange, run, reply, query);
    if (deferred)
        nm_deferred_start(deferred, workers);
}
