// Exchanges that wait for the job store.
#pragma once

#include "server/api/deferred.h"

// Answers a change that was stored or replayed. Any other verdict gets its problem.
typedef void nm_change_reply(nm_exchange *exchange, const nm_receipt *receipt);

nm_change_reply nm_reply_deleted;

// Does it to the job or batch that the path names.
void nm_await_action(nm_exchange *exchange, nm_jobs_action *action, nm_change_reply *reply);

// Has a reader run `check`, which completes the deferred's submission, and then submits that. A request that repeats an
// Idempotency-Key is not checked again. Takes `query`, which may be NULL.
void nm_await_submission(nm_exchange *exchange, bool (*check)(nm_task *task), json_t *query, nm_change_reply *reply);
