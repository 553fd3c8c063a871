// From what a client sent to a batch that can be stored. For a task's `run`, with the body in the work's order.
#pragma once

#include "server/work/engine.h"

NM_CHECKED bool nm_check_batch(nm_work *work, nm_submission *submission);
// The body is a CSV file, and the rest of the request is in `query`, as text.
NM_CHECKED bool nm_check_csv_batch(nm_work *work, nm_submission *submission, const json_t *query);
