#include "server/api/calls.h"

#include "server/work/url.h"

// From here on it is as if a worker of this server's had run it.
static void take_answer(nm_receipt *receipt) {
    nm_deferred *deferred = (nm_deferred *)((char *)receipt - offsetof(nm_deferred, call));
    nm_work *work = &deferred->work;
    if (receipt->verdict == NM_CHANGE_QUEUE_FULL) {
        nm_reply_queue_full(deferred->exchange);
        return;
    }
    work->answer = deferred->call.answer;
    work->keeper.profile = deferred->call.profile;
    work->task.error = receipt->error;
    work->task.done(&work->task);
}

static void abandon(nm_exchange *exchange) {
    nm_store_abandon(nm_service_of(exchange)->store, &((nm_deferred *)exchange->state)->call);
}

// False if it has replied instead.
static bool write_url(nm_deferred *deferred) {
    nm_exchange *exchange = deferred->exchange;
    nm_blob *request = &deferred->work.order.request;
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    nm_release(NM_TAKE(request->bytes));
    if (!ctx)
        nm_reply_out_of_memory(exchange);
    else if (!nm_url_write(ctx, request, (nm_url){exchange->parameters[0], exchange->parameters[1], deferred->query}))
        nm_reply_error(exchange, nm_ctx_error(ctx));
    nm_ctx_destroy(ctx);
    return !exchange->status;
}

void nm_call_out(nm_deferred *deferred) {
    nm_exchange *exchange = deferred->exchange;
    if (deferred->query && !write_url(deferred))
        return;
    deferred->call = (nm_remote_call){{take_answer},
                                      deferred->query ? NM_CALL_BY_URL : NM_CALL,
                                      deferred->work.order.request,
                                      nm_engine_allowance(deferred->work.engine)};
    nm_store_call(nm_service_of(exchange)->store, &deferred->call);
    if (!exchange->status)
        nm_exchange_suspend(exchange, abandon);
}
