#include "server/api/reading.h"

#include <string.h>

// A counted object that the exchange owns.
typedef struct reading {
    nm_receipt receipt;
    nm_exchange *exchange;
    bool has_caught_up;
    const nm_job *job; // these two are for a fetch
    nm_fetched_reply *reply;
} reading;

static void destroy_reading(void *block) {
    reading *self = block;
    nm_release(self->receipt.held);
    nm_release(self->job);
}

// NULL if it has replied instead.
static reading *begin(nm_exchange *exchange, void (*done)(nm_receipt *receipt)) {
    nm_release(exchange->reading);
    reading *self = exchange->reading = nm_alloc_object(nm_service_of(exchange)->heap, sizeof *self, destroy_reading);
    if (self)
        *self = (reading){.receipt.done = done, .exchange = exchange};
    else
        nm_reply_out_of_memory(exchange);
    return self;
}

static void ignore_hang_up(nm_exchange *exchange) {
    (void)exchange;
}

void nm_rest(nm_exchange *exchange) {
    if (exchange->suspended)
        exchange->on_hang_up = ignore_hang_up;
    else
        nm_exchange_suspend(exchange, ignore_hang_up);
}

void nm_rest_until_answered(nm_exchange *exchange) {
    if (!exchange->status)
        nm_rest(exchange);
}

static void go_on(nm_receipt *receipt) {
    ((reading *)receipt)->has_caught_up = true;
    nm_exchange_resume(((reading *)receipt)->exchange);
}

static bool ask_to_catch_up(nm_exchange *exchange, nm_reads reads) {
    reading *self = begin(exchange, go_on);
    NM_TRY(self);
    const nm_record_name record = {reads == NM_READS_GRAPH ? NM_GRAPH_RECORD : NM_ASSET_RECORD,
                                   exchange->parameters[0]};
    nm_store_catch_up(nm_service_of(exchange)->store, reads >= NM_READS_GRAPH ? &record : NULL, &self->receipt);
    if (!self->has_caught_up)
        nm_rest(exchange);
    return self->has_caught_up;
}

bool nm_catch_up(nm_exchange *exchange) {
    nm_reads reads = exchange->route->reads;
    if (reads == NM_READS_NOTHING)
        return true;
    NM_TRY(exchange->reading || ask_to_catch_up(exchange, reads));
    return strcmp(exchange->route->method, "GET") == 0 || nm_expect_current(exchange);
}

bool nm_expect_current(nm_exchange *exchange) {
    const reading *self = exchange->reading;
    if (!self || self->receipt.verdict != NM_CHANGE_FAILED)
        return true;
    nm_reply_error(exchange, &self->receipt.error);
    return false;
}

static void reply_fetched(nm_receipt *receipt) {
    reading *self = (reading *)receipt;
    if (nm_expect_current(self->exchange))
        self->reply(self->exchange, self->job, receipt->held);
    nm_exchange_resume(self->exchange);
}

void nm_await_part(nm_exchange *exchange, const nm_job *job, nm_job_part part, nm_fetched_reply *reply) {
    reading *self = begin(exchange, reply_fetched);
    if (!self)
        return;
    self->job = nm_retain(job);
    self->reply = reply;
    nm_jobs_fetch(nm_service_of(exchange)->jobs, job, part, &self->receipt);
    nm_rest_until_answered(exchange);
}
