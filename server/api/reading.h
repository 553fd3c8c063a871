// Exchanges that wait to read the store.
#pragma once

#include "server/api/deferred.h"

// What a route needs of a shared store before its handler runs: that reads are current, and the record that its path
// names.
typedef enum nm_reads { NM_READS_NOTHING, NM_READS_STORE, NM_READS_GRAPH, NM_READS_ASSET } nm_reads;

// HTTP's `prepare`. If the store cannot be reached, a change is refused, and a read goes on with what is known.
bool nm_catch_up(nm_exchange *exchange);
// Replies with a problem if reads may be behind, so that no absence or list passes for the truth.
NM_CHECKED bool nm_expect_current(nm_exchange *exchange);

// `bytes` is NULL if the job has no such part.
typedef void nm_fetched_reply(nm_exchange *exchange, const nm_job *job, const nm_output *bytes);
// Calls `reply`, now or later, or replies with a problem.
void nm_await_part(nm_exchange *exchange, const nm_job *job, nm_job_part part, nm_fetched_reply *reply);

// Suspends the exchange, unless it has a reply. What is on its way cannot be called back, so a hang-up changes nothing.
void nm_rest_until_answered(nm_exchange *exchange);
// The same though it has one, as a stream does.
void nm_rest(nm_exchange *exchange);
