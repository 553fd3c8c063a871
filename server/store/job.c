#include "server/store/jobs.h"

#include <string.h>

const char *const nm_job_state_names[NM_JOB_STATE_COUNT] = {"queued", "running", "succeeded", "failed", "cancelled"};

bool nm_progress_equals(const nm_progress *a, const nm_progress *b) {
    return a->fraction == b->fraction && strcmp(a->node, b->node) == 0 && strcmp(a->group, b->group) == 0;
}

static void destroy_submission(void *block) {
    nm_submission *submission = block;
    nm_release(submission->request.bytes);
    nm_release(submission->rows.text.bytes);
    nm_holdings_release(&submission->needs);
}

nm_submission *nm_submission_new(nm_ctx *ctx) {
    return nm_alloc_object(ctx, sizeof(nm_submission), destroy_submission);
}

void nm_answer_receipt(nm_receipt *receipt, nm_verdict verdict, const nm_error *error) {
    receipt->verdict = verdict;
    receipt->error = *error;
    receipt->done(receipt);
}

static void destroy_answer(void *block) {
    nm_answer *answer = block;
    nm_release(answer->output);
    json_decref(answer->warnings);
}

const nm_answer *nm_answer_of_summary(nm_ctx *ctx, const nm_result_summary *result, const nm_output *bytes) {
    nm_answer *answer = nm_alloc_object(ctx, sizeof *answer, destroy_answer);
    NM_TRY(answer);
    *answer = (nm_answer){.output = nm_retain(bytes),
                          .format = result->format,
                          .warnings = json_incref(result->warnings),
                          .bytes = result->size,
                          .run_seconds = result->run_seconds,
                          .write_seconds = result->write_seconds};
    return answer;
}
