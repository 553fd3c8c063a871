#pragma once

#include "server/store/jobs.h"

// The oldest finished jobs are forgotten to stay within these; never the latest.
typedef struct nm_retention {
    int jobs;
    size_t bytes;
} nm_retention;

// A counted object. The context serves the store's own allocations, so it must outlive it.
NM_CHECKED nm_jobs *nm_jobs_in_memory(nm_ctx *ctx, nm_retention retention, int queue, nm_jobs_observer observer);
const nm_holdings *nm_memory_job_needs(const nm_job *job);
