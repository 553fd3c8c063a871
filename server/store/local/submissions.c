// New jobs and batches.
#include "server/store/local/jobs.h"

#include <stdio.h>
#include <string.h>

// What a row takes in the database beyond its text.
enum { BYTES_FOR_A_ROW = 128 };

typedef struct insertion {
    nm_order_change base;
    const nm_submission *submission;
    nm_parcel *request;
} insertion;

bool nm_local_knows_key(void *store, const char *owner, const char *key) {
    nm_local_jobs *jobs = store;
    return NM_SQL_NUMBER(nm_reading(jobs), "SELECT 1 FROM orders WHERE owner = ? AND idempotency_key = ?",
                         NM_SQL_TEXT(owner), NM_SQL_TEXT(key));
}

// NM_CHANGE_ABSENT if the key is free.
static nm_verdict recall(nm_sql *sql, const nm_submission *submission, nm_stem *stem) {
    NM_AUTO_QUERY *query =
        NM_SQL_QUERY(sql, "SELECT stem, fingerprint FROM orders WHERE owner = ? AND idempotency_key = ?",
                     NM_SQL_TEXT(submission->sender.owner), NM_SQL_TEXT(submission->key));
    if (!nm_sql_next(sql, query))
        return NM_CHANGE_ABSENT;
    snprintf(stem->text, sizeof stem->text, "%s", nm_sql_text(query, 0));
    return strcmp(nm_sql_text(query, 1), submission->fingerprint.text) == 0 ? NM_CHANGE_REPLAYED : NM_CHANGE_KEY_REUSED;
}

static size_t stored_bytes(const nm_submission *submission) {
    const nm_rows *rows = &submission->rows;
    return submission->request.size + rows->text.size + (size_t)NM_MAX(rows->count, 1) * BYTES_FOR_A_ROW;
}

static void insert_jobs(nm_sql *sql, int64_t parent, const nm_rows *rows) {
    const char *name = rows->text.bytes;
    for (int i = 0; i < NM_MAX(rows->count, 1) && !nm_sql_failed(sql); i++) {
        const char *changes = name ? name + strlen(name) + 1 : NULL;
        NM_SQL_RUN(sql, "INSERT INTO jobs(serial, parent, name, changes) VALUES(?, ?, ?, ?)", NM_SQL_INT(parent + i),
                   NM_SQL_INT(parent), NM_SQL_TEXT(name), NM_SQL_TEXT(changes));
        name = name ? changes + strlen(changes) + 1 : NULL;
    }
}

static nm_verdict insert(nm_order_change *change, nm_sql *sql) {
    insertion *self = (insertion *)change;
    const nm_submission *submission = self->submission;
    const char *key = submission->key[0] ? submission->key : NULL;
    nm_verdict earlier = key ? recall(sql, submission, &change->stem) : NM_CHANGE_ABSENT;
    if (earlier != NM_CHANGE_ABSENT)
        return earlier;
    if (!self->request)
        self->request = nm_parcel_of_blob(&change->jobs->disk->blobs, submission->request);
    if (!nm_sql_allocated(sql, self->request) || !nm_blobs_put(sql, self->request))
        return NM_CHANGE_FAILED;

    int64_t serial = NM_SQL_NUMBER(sql, "SELECT last_serial + 1 FROM totals");
    NM_SQL_RUN(sql,
               "INSERT INTO orders(serial, stem, is_batch, owner, request_id, idempotency_key, fingerprint, graph,"
               " priority, request, total, other_bytes, sequence, created)"
               " VALUES(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               NM_SQL_INT(serial), NM_SQL_TEXT(change->stem.text), NM_SQL_INT(submission->rows.count > 0),
               NM_SQL_TEXT(submission->sender.owner), NM_SQL_TEXT(submission->sender.request_id), NM_SQL_TEXT(key),
               NM_SQL_TEXT(key ? submission->fingerprint.text : NULL), NM_SQL_TEXT(submission->graph.text),
               NM_SQL_INT(submission->priority), NM_SQL_TEXT(self->request->hash.text),
               NM_SQL_INT(NM_MAX(submission->rows.count, 1)), NM_SQL_INT(stored_bytes(submission)),
               NM_SQL_INT(nm_next_sequence(change->jobs)), NM_SQL_REAL(nm_wall_time()));
    insert_jobs(sql, serial, &submission->rows);
    for (int i = 0; i < submission->needs.count; i++)
        NM_SQL_RUN(sql, "INSERT INTO order_needs VALUES(?, ?)", NM_SQL_INT(serial),
                   NM_SQL_TEXT(submission->needs.records[i]->id.text));
    change->made_change = true;
    return NM_CHANGE_STORED;
}

static void settle(nm_order_change *change) {
    change->jobs->submissions--;
    change->jobs->submitted_rows -= ((insertion *)change)->submission->rows.count;
}

static void destroy_insertion(void *block) {
    insertion *self = block;
    nm_release(self->submission);
    nm_release(self->request);
}

static bool queue_has_room(const nm_local_jobs *jobs, const nm_submission *submission, nm_error *error) {
    int64_t rows = jobs->totals.status.counts[NM_JOB_QUEUED] - jobs->claims.count + jobs->submitted_rows;
    return nm_queue_has_room(&jobs->options, (nm_backlog){jobs->lanes_in_turns + jobs->submissions, rows}, submission,
                             error);
}

// True if the receipt has its answer with nothing written. So a repeat gets its own even while nothing can be stored.
static bool answer_at_once(nm_local_jobs *jobs, const nm_submission *submission, nm_receipt *receipt) {
    nm_error error = {0};
    nm_stem stem = {0};
    nm_verdict verdict = submission->key[0] ? recall(nm_reading(jobs), submission, &stem) : NM_CHANGE_ABSENT;
    if (verdict == NM_CHANGE_ABSENT && submission->request.bytes) {
        NM_TRY(!queue_has_room(jobs, submission, &error));
        verdict = NM_CHANGE_QUEUE_FULL;
    }
    receipt->id = nm_id_join(&stem, 0);
    nm_answer_receipt(receipt, verdict, &error);
    return true;
}

void nm_local_submit(void *store, const nm_submission *submission, nm_receipt *receipt) {
    nm_local_jobs *jobs = store;
    if (answer_at_once(jobs, submission, receipt))
        return;
    insertion *self = nm_order_change_new(jobs, nm_id_random().text, receipt, sizeof *self, destroy_insertion);
    if (!self)
        return;
    self->submission = nm_retain(submission);
    self->base.row = 0;
    self->base.apply = insert;
    self->base.settle = settle;
    self->base.change.new_bytes = stored_bytes(submission) + submission->rows.text.size; // rows pass through the log
    jobs->submissions++;
    jobs->submitted_rows += submission->rows.count;
    nm_writer_post(jobs->disk->writer, &self->base.change);
}
