// What several routes show in the same way.
#pragma once

#include "server/api/deferred.h"

// RFC 3339, or null for zero.
json_t *nm_describe_time(double seconds);
json_t *nm_describe_job(const nm_job *job);
// Its `error` and `result`.
json_t *nm_describe_outcome(const nm_job *job);
// Replies with a problem if the latest read of jobs came back short, so that no part passes for the whole.
NM_CHECKED bool nm_expect_read(nm_exchange *exchange);
// For a job or a batch that a read did not find: 404, unless the store could not be read.
void nm_reply_absent_work(nm_exchange *exchange, const char *kind, const char *id);

// The result, with its timings and warnings in headers.
void nm_reply_answer(nm_exchange *exchange, const nm_answer *answer);
