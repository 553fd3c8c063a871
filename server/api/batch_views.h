// Batches and their rows as JSON.
#pragma once

#include "server/api/events.h"

// These take an nm_job_batch, and an nm_job that is a row.
json_t *nm_describe_batch(const void *item);
json_t *nm_describe_row(const void *item);

// For its followers.
void nm_events_observe_batch(nm_service *service, const nm_job_batch *batch);
