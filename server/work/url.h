// Evaluations by URL.
#pragma once

#include "server/work/engine.h"

// All borrowed.
typedef struct nm_url {
    const char *graph, *format;
    json_t *query;
} nm_url;

// For a task's `run`: sets the work's answer.
NM_CHECKED bool nm_work_evaluate_url(nm_work *work, nm_url url);

// The same in two steps, with a network between them.
NM_CHECKED bool nm_url_write(nm_ctx *ctx, nm_blob *text, nm_url url);
NM_CHECKED bool nm_work_evaluate_written_url(nm_work *work, const json_t *written);
