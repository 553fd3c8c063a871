#include "server/store/jobs.h"

const char *const nm_job_state_names[NM_JOB_STATE_COUNT] = {"queued", "running", "succeeded", "failed", "cancelled"};

static void destroy_submission(void *block) {
    nm_submission *submission = block;
    nm_release(submission->request.bytes);
    nm_release(submission->rows.text.bytes);
    nm_holdings_release(&submission->needs);
}

nm_submission *nm_submission_new(nm_ctx *ctx) {
    return nm_alloc_object(ctx, sizeof(nm_submission), destroy_submission);
}
