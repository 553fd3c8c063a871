// Exchanges that wait for a worker. A client who hangs up cancels the work.
#pragma once

#include "server/http/problem.h"
#include "server/service.h"

static inline nm_service *nm_service_of(const nm_exchange *exchange) {
    return exchange->http->options.service;
}

typedef struct nm_deferred nm_deferred;

// A counted object that the exchange owns.
struct nm_deferred {
    nm_work work;          // its order holds the body
    nm_exchange *exchange; // a worker may read its parameters, and nothing else
    void (*reply)(nm_deferred *deferred);
    json_t *query;
    nm_engine callers_engine; // the service's, within what a token allows
    nm_remote_call call;      // where the server has no workers
    const nm_record *record;  // that an upload made or found
    bool is_new;
    nm_removal removal;        // what a deletion came to
    nm_submission *submission; // this and the next two are for nm_await_submission
    bool (*check)(nm_task *task);
    void (*reply_to_change)(nm_exchange *exchange, const nm_receipt *receipt);
};

// Calls `run` on a worker and then, if that succeeds, `reply` on the loop. Takes `query`, which may be NULL.
// If `reply` makes none, the exchange stays suspended and its state is for `reply` to set.
void nm_defer(nm_exchange *exchange, nm_workers *workers, bool (*run)(nm_task *task),
              void (*reply)(nm_deferred *deferred), json_t *query);

// The same in two steps. The first gives NULL if it has replied instead.
nm_deferred *nm_deferred_new(nm_exchange *exchange, bool (*run)(nm_task *task), void (*reply)(nm_deferred *deferred),
                             json_t *query);
void nm_deferred_start(nm_deferred *deferred, nm_workers *workers);
void nm_reply_queue_full(nm_exchange *exchange);
