// The state of one job in the mirror.
#include "core/base/text.h"
#include "proto/json_dump.h"
#include "server/store/nats/cluster.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

static void count(nm_tracked *tracked, const nm_row *row, int change) {
    tracked->view.counts[row->state] += change;
    tracked->result_bytes += row->state == NM_JOB_SUCCEEDED ? (size_t)change * row->size : 0;
    tracked->other_bytes += (size_t)change * row->other_bytes;
    tracked->under_way += row->state == NM_JOB_RUNNING ? (double)change * row->progress : 0;
}

// A cancel ends every row that was not running at its revision, whatever a worker that had not heard of it writes
// later.
static void decide(nm_row *row, const nm_tracked_round *round, int index) {
    int64_t cancel = round->cancelled;
    bool was_waiting = row->stored == NM_JOB_QUEUED && row->revision < cancel;
    if (cancel && (was_waiting || row->since > cancel)) {
        row->state = NM_JOB_CANCELLED;
        row->never_ran = true;
        row->sequence = cancel << NM_MINOR_BITS | (index + 1);
        row->finished = round->cancelled_at;
        return;
    }
    bool is_cut_short = cancel && (row->stored == NM_JOB_RUNNING || row->revision > cancel);
    row->never_ran = row->started == 0;
    row->cancel_requested |= is_cut_short;
    row->state = is_cut_short && row->stored != NM_JOB_RUNNING ? NM_JOB_CANCELLED : row->stored;
    if (row->state == NM_JOB_CANCELLED && row->finished == 0)
        row->finished = round->cancelled_at;
    row->sequence = NM_MAX(row->revision, is_cut_short ? cancel : round->revision) << NM_MINOR_BITS;
}

// Counts the row again, once it has changed. The order's endings must have room for it.
static bool settle(nm_tracked *tracked, int index, int64_t old_sequence) {
    nm_row *row = &tracked->rows[index];
    decide(row, &tracked->rounds[row->round], index);
    count(tracked, row, 1);
    NM_TRY(row->sequence != old_sequence);
    if (row->state == NM_JOB_RUNNING && !tracked->pace_start)
        tracked->pace_start = row->started;
    if (row->state >= NM_JOB_SUCCEEDED) {
        tracked->endings[tracked->ending_count++] = (nm_ending){row->sequence, index};
        tracked->latest_end = NM_MAX(tracked->latest_end, row->finished);
        tracked->pace_ended += !row->never_ran;
    }
    return true;
}

void nm_row_clear(nm_row *row) {
    nm_release(NM_TAKE(row->details));
    nm_release(NM_TAKE(row->current));
}

static const char *keep_name(nm_cluster *cluster, const char *name) {
    nm_lru *names = &cluster->mirror.names;
    const nm_lru_entry *entry = nm_lru_find(names, name);
    entry = entry ? entry : nm_lru_add(cluster->heap, names, name, NULL, 0);
    return entry ? entry->key : NULL;
}

static bool read_outcome(nm_ctx *heap, nm_row *row, const json_t *value) {
    nm_result_summary result = nm_read_summary(json_object_get(value, "result"));
    sodium_hex2bin(row->hash, sizeof row->hash, result.hash.text, strlen(result.hash.text), NULL, NULL, NULL);
    row->crc32 = result.crc32;
    row->format = (uint8_t)result.format;
    row->size = result.size;
    row->run_seconds = result.run_seconds;
    row->write_seconds = result.write_seconds;
    row->other_bytes = (uint32_t)nm_cargo_size(json_object_get(value, "profile"));
    const json_t *details = json_array_size(result.warnings) ? result.warnings : json_object_get(value, "error");
    if (!details)
        return true;
    char *text = nm_dump_json(details, JSON_COMPACT);
    row->details = text ? nm_string_new(heap, text) : NULL;
    row->other_bytes += text ? (uint32_t)strlen(text) : 0;
    free(text);
    return row->details != NULL;
}

bool nm_row_take_entry(nm_cluster *cluster, nm_tracked *tracked, int index, const nm_entry *entry, bool *is_news) {
    nm_row *row = &tracked->rows[index];
    nm_standing standing = nm_read_standing(entry, 0);
    tracked->job_entries++;
    if (standing.round != row->round)
        return true;
    NM_TRY(NM_RESERVE(cluster->heap, tracked->endings, tracked->ending_count + 1));
    nm_row next = {entry->revision,
                   standing.since,
                   .started = standing.started,
                   .finished = standing.finished,
                   .worker = keep_name(cluster, standing.worker),
                   .progress = standing.progress,
                   .round = row->round,
                   .stored = (uint8_t)standing.state,
                   .crashes = (uint8_t)standing.crashes,
                   .cancel_requested = standing.cancel_requested};
    NM_TRY(read_outcome(cluster->heap, &next, entry->value));
    count(tracked, row, -1);
    if (next.stored == NM_JOB_RUNNING && next.since == row->since && next.crashes == row->crashes) {
        next.progress = row->progress;
        next.current = NM_TAKE(row->current);
    }
    int64_t old_sequence = row->sequence;
    nm_row_clear(row);
    *row = next;
    *is_news = settle(tracked, index, old_sequence);
    return true;
}

bool nm_row_take_cancel(nm_tracked *tracked, int index) {
    nm_row *row = &tracked->rows[index];
    NM_TRY(row->state < NM_JOB_SUCCEEDED);
    count(tracked, row, -1);
    return settle(tracked, index, row->sequence);
}

void nm_row_take_retry(nm_tracked *tracked, int index) {
    nm_row *row = &tracked->rows[index];
    count(tracked, row, -1);
    nm_row_clear(row);
    *row = (nm_row){.round = tracked->round_count - 1};
    count(tracked, row, 1);
}

bool nm_row_take_progress(nm_ctx *heap, nm_tracked *tracked, int index, const json_t *report) {
    nm_row *row = &tracked->rows[index];
    int64_t step = NM_MIN(nm_stored_integer(report, "step"), NM_LAST_MINOR);
    NM_TRY(row->state == NM_JOB_RUNNING && row->since == nm_stored_integer(report, "since") &&
           row->crashes == nm_stored_integer(report, "crashes") && step > (row->sequence & NM_LAST_MINOR));
    NM_TRY(row->current || (row->current = NM_NEW_ZEROED(heap, nm_progress, 1)));
    count(tracked, row, -1);
    row->progress = (float)nm_stored_number(report, "progress");
    nm_text_copy(row->current->group, sizeof row->current->group, nm_stored_text(report, "group"));
    nm_text_copy(row->current->node, sizeof row->current->node, nm_stored_text(report, "node"));
    row->sequence += step - (row->sequence & NM_LAST_MINOR);
    count(tracked, row, 1);
    return true;
}

typedef struct job_view {
    nm_job job;
    const nm_shared_order *order;
} job_view;

static void destroy_view(void *block) {
    job_view *view = block;
    json_decref(view->job.result.warnings);
    nm_release(view->order);
}

static bool show_outcome(nm_job *job, const nm_row *row) {
    json_auto_t *details = row->details ? json_loads(row->details, 0, NULL) : json_array();
    if (job->state == NM_JOB_FAILED) {
        nm_error_from_json(&job->error, details);
    } else {
        job->result = (nm_result_summary){
            {""}, row->crc32, row->format, row->size, row->run_seconds, row->write_seconds, json_incref(details)};
        sodium_bin2hex(job->result.hash.text, sizeof job->result.hash.text, row->hash, sizeof row->hash);
    }
    return details != NULL;
}

// Machines' clocks differ a little, and a job must not seem to start before it was made.
const nm_job *nm_row_view(nm_ctx *heap, const nm_tracked *tracked, int index) {
    NM_AUTO job_view *view = nm_alloc_object(heap, sizeof *view, destroy_view);
    NM_TRY(view);
    const nm_row *row = &tracked->rows[index];
    nm_job *job = &view->job;
    view->order = nm_retain(tracked->order);
    nm_fill_job(job, tracked->order, index);
    job->state = row->state;
    job->sequence = NM_MAX(row->sequence, tracked->rounds[row->round].revision << NM_MINOR_BITS);
    job->cancel_requested = row->cancel_requested || row->state == NM_JOB_CANCELLED;
    job->crashes = row->crashes;
    if (!row->never_ran && row->state != NM_JOB_QUEUED) {
        job->started = NM_MAX(row->started, job->created);
        job->progress = row->current ? *row->current : (nm_progress){0};
        job->progress.fraction = row->progress;
        nm_text_copy(job->worker, sizeof job->worker, row->worker ? row->worker : "");
    }
    if (nm_job_is_over(job))
        job->finished = NM_MAX(NM_MAX(row->finished, job->started), job->created);
    NM_TRY((job->state != NM_JOB_SUCCEEDED && job->state != NM_JOB_FAILED) || show_outcome(job, row));
    return &NM_TAKE(view)->job;
}

nm_job_batch nm_tracked_view(const nm_tracked *tracked) {
    nm_job_batch view = tracked->view;
    int left = view.counts[NM_JOB_QUEUED] + view.counts[NM_JOB_RUNNING];
    double under_way = NM_CLAMP(tracked->under_way, 0, view.counts[NM_JOB_RUNNING]);
    view.cancel_requested = tracked->rounds[tracked->round_count - 1].cancelled != 0;
    view.progress = 1 - (left - under_way) / view.total;
    view.seconds_left = left == 0 ? 0 : -1;
    if (left > 0 && tracked->pace_start && tracked->pace_ended > 0)
        view.seconds_left =
            NM_MAX(nm_wall_time() - tracked->pace_start, 0) * (left - under_way) / (tracked->pace_ended + under_way);
    return view;
}
