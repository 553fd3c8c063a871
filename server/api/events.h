// Server-sent events that follow a job.
#pragma once

#include "server/http/exchange.h"
#include "server/service.h"

// Starts with the job as it is, and ends when the job does.
void nm_reply_events(nm_exchange *exchange, const nm_job *job);

void nm_events_observe(nm_service *service, const nm_job *job);
// Sends a comment on each quiet stream, so that proxies keep it open.
void nm_events_keep_alive(nm_service *service);
void nm_events_end_all(nm_service *service);
