// How jobs end.
#include "proto/describe.h"
#include "proto/json_dump.h"
#include "server/store/local/jobs.h"

#include <stdlib.h>
#include <string.h>

typedef struct packed_answer {
    const nm_answer *answer;
    nm_parcel *parcel;
    char *warnings;
} packed_answer;

static void destroy_packed(void *block) {
    packed_answer *packed = block;
    nm_release(packed->answer);
    nm_release(packed->parcel);
    free(packed->warnings);
}

const void *nm_local_pack(void *store, const nm_answer *answer) {
    nm_local_jobs *jobs = store;
    NM_AUTO packed_answer *packed = nm_alloc_object(jobs->disk->ctx, sizeof *packed, destroy_packed);
    NM_TRY(packed);
    *packed = (packed_answer){nm_retain(answer), nm_parcel_of_output(&jobs->disk->blobs, answer->output),
                              nm_dump_json(answer->warnings, NM_DUMP_FLAGS)};
    return packed->parcel && packed->warnings ? NM_TAKE(packed) : NULL;
}

typedef struct ending {
    nm_order_change base;
    const nm_stored_job *claim; // of which the writer reads only what stays the same
    float fraction;
    const packed_answer *packed;
    char *error;
    nm_blob profile;
} ending;

static void destroy_ending(void *block) {
    ending *self = block;
    nm_release(self->claim);
    nm_release(self->packed);
    nm_release(self->profile.bytes);
    free(self->error);
}

static size_t unsaved_bytes(const ending *self) {
    return self->packed ? self->packed->answer->bytes : 0;
}

// Waiting for room would hold up every other job, perhaps for ever.
static bool has_result_to_keep(ending *self) {
    if (self->packed && !self->error && nm_parcel_is_too_large(self->packed->parcel)) {
        nm_error error = {NM_LIMIT_EXCEEDED};
        snprintf(error.detail, sizeof error.detail,
                 "The result of %.1f MB is more than the store's disk has room for. Make room, or ask for less.",
                 (double)self->packed->parcel->content->size / (1 << 20));
        json_auto_t *json = nm_error_to_json(&error);
        self->error = json_dumps(json, JSON_COMPACT);
    }
    return self->packed && !self->error;
}

static nm_verdict end(nm_order_change *change, nm_sql *sql) {
    const packed_answer none = {&(const nm_answer){0}, &(nm_parcel){.content = &(const nm_output){0}}};
    ending *self = (ending *)change;
    int64_t serial = self->claim->serial;
    bool is_cancelled = NM_SQL_NUMBER(sql, "SELECT cancel_requested FROM jobs WHERE serial = ?", NM_SQL_INT(serial));
    nm_job_state state = is_cancelled ? NM_JOB_CANCELLED : has_result_to_keep(self) ? NM_JOB_SUCCEEDED : NM_JOB_FAILED;
    bool succeeded = state == NM_JOB_SUCCEEDED;
    const packed_answer *packed = succeeded ? self->packed : &none;
    const nm_parcel *parcel = packed->parcel;
    const char *error = state == NM_JOB_FAILED ? self->error : NULL;
    NM_SQL_RUN(sql,
               "UPDATE jobs SET state = ?, sequence = ?, progress = ?, started = ?, finished = ?, error = ?,"
               " profile = ?, result = ?, crc32 = ?, size = ?, format = ?, run_seconds = ?, write_seconds = ?,"
               " warnings = ? WHERE serial = ? AND state = 0",
               NM_SQL_INT(state), NM_SQL_INT(nm_next_sequence(change->jobs)),
               NM_SQL_REAL(succeeded ? 1 : self->fraction), NM_SQL_REAL(self->claim->job.started),
               NM_SQL_REAL(nm_wall_time()), NM_SQL_TEXT(error), NM_SQL_SPAN(self->profile),
               NM_SQL_TEXT(succeeded ? parcel->hash.text : NULL), NM_SQL_INT(parcel->crc32),
               NM_SQL_INT(parcel->content->size), NM_SQL_TEXT(nm_formats[packed->answer->format].name),
               NM_SQL_REAL(packed->answer->run_seconds), NM_SQL_REAL(packed->answer->write_seconds),
               NM_SQL_TEXT(packed->warnings), NM_SQL_INT(serial));
    if (sqlite3_changes(sql->connection) == 0)
        return NM_CHANGE_ABSENT;
    if (succeeded)
        nm_blobs_put(sql, packed->parcel);
    size_t other = self->profile.size + (error ? strlen(error) : 0) + (succeeded ? strlen(packed->warnings) : 0);
    nm_count_ended(change, sql, state, 1, (nm_kept_bytes){(int64_t)parcel->content->size, (int64_t)other});
    return NM_CHANGE_STORED;
}

static void settle(nm_order_change *change) {
    const ending *self = (ending *)change;
    change->jobs->unsaved_bytes -= unsaved_bytes(self);
    nm_drop_claim(change->jobs, self->claim, change->made_change);
}

// It insists: on a full disk the outcome waits in memory, and the job goes on saying that it runs.
void nm_save_outcome(nm_local_jobs *jobs, nm_stored_job *claim, const nm_outcome *outcome) {
    ending *self = nm_order_change_new(jobs, claim->job.id.text, NULL, sizeof *self, destroy_ending);
    if (!self) {
        nm_drop_claim(jobs, claim, false);
        return;
    }
    self->claim = nm_retain(claim);
    self->fraction = claim->job.progress.fraction;
    self->packed = nm_retain(outcome->answer);
    json_auto_t *error = outcome->answer ? NULL : nm_error_to_json(outcome->error);
    self->error = nm_dump_json(error, JSON_COMPACT);
    self->profile = (nm_blob){nm_retain(outcome->profile.bytes), outcome->profile.size};
    self->base.apply = end;
    self->base.settle = settle;
    self->base.change.insists = true;
    jobs->unsaved_bytes += unsaved_bytes(self);
    nm_writer_post(jobs->disk->writer, &self->base.change);
}

void nm_local_finish(void *store, const char *id, const nm_outcome *outcome) {
    nm_local_jobs *jobs = store;
    nm_stored_job *claim = nm_find_claim(jobs, id);
    if (!claim || claim->slot < 0)
        return;
    nm_vacate_slot(jobs, claim);
    if (!outcome->answer && outcome->error->code == NM_CANCELLED && !claim->job.cancel_requested)
        nm_drop_claim(jobs, claim, false);
    else
        nm_save_outcome(jobs, claim, outcome);
}
