// Jobs and batches as news for their followers.
#pragma once

#include "server/api/followers.h"
#include "server/service.h"

nm_news nm_news_of_job(const nm_job *job);
nm_news nm_news_of_batch(const nm_job_batch *batch, json_t *(*describe)(const void *batch));

// Calls `reply` at once, or if the query has `wait`, when it is over or that many seconds have passed. By then it may
// have changed or gone, so `reply` looks it up again.
void nm_reply_after_wait(nm_exchange *exchange, const nm_news *news, nm_handler *reply);

void nm_events_observe(nm_service *service, const nm_job *job);
// For a change to many rows of a batch at once.
void nm_events_observe_rows(nm_service *service, const nm_job_batch *batch);
