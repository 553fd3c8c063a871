// Taking up the jobs that the last process left.
#include "server/store/local/jobs.h"

#include <stdio.h>

bool nm_jobs_load(nm_local_jobs *jobs, nm_disk *disk, const nm_store_options *options) {
    nm_sql *sql = &disk->reading;
    jobs->disk = disk;
    jobs->options = *options;
    for (int i = 0; i < NM_COUNT_OF(jobs->turns); i++)
        TAILQ_INIT(&jobs->turns[i]);
    NM_TRY(nm_crash_marks_open(&jobs->marks, &disk->folder, &sql->error));

    // Progress takes numbers that are never stored. None comes faster than the microseconds do.
    nm_read_totals(sql, &jobs->totals);
    jobs->first_sequence = NM_MAX(jobs->totals.sequence + 1, (int64_t)(nm_wall_time() * 1e6));
    jobs->sequence = jobs->first_sequence;

    NM_AUTO_QUERY *unfinished = NM_SQL_QUERY(sql, NM_SELECT_ORDERS "WHERE finished IS NULL ORDER BY serial");
    for (nm_stored_order order; nm_next_order(sql, unfinished, &order);) {
        nm_adopt_order(jobs, &order);
        nm_sql_allocated(sql, nm_find_lane(jobs, &order.stem));
    }
    return !nm_sql_failed(sql);
}

void nm_jobs_unload(nm_local_jobs *jobs) {
    nm_lru_release(&jobs->claims);
    nm_lru_release(&jobs->lanes);
    nm_crash_marks_close(&jobs->marks);
}

typedef struct recovery {
    nm_change change;
    nm_local_jobs *jobs;
} recovery;

// This may be repeated, should the process die before it has cleared the marks.
static void count_crashes(nm_change *change, nm_sql *sql) {
    const nm_crash_marks *marks = &((recovery *)change)->jobs->marks;
    for (const nm_crash_mark *mark = marks->slots; mark < marks->slots + NM_MOST_SLOTS; mark++) {
        if (mark->serial)
            NM_SQL_RUN(sql, "UPDATE jobs SET crashes = max(crashes, ?) WHERE serial = ? AND state = 0",
                       NM_SQL_INT(mark->crashes), NM_SQL_INT(mark->serial));
    }
}

static void end_without_running(nm_local_jobs *jobs, nm_sql *sql, int64_t serial) {
    nm_stored_order order;
    nm_lane *lane = nm_find_order_of_job(sql, serial, &order) ? nm_find_lane(jobs, &order.stem) : NULL;
    NM_AUTO nm_stored_job *job = lane ? nm_read_job(sql, jobs->disk->ctx, &order, serial) : NULL;
    if (!job || !nm_add_claim(jobs, lane, job))
        return;
    nm_error error = {NM_CRASHED};
    snprintf(error.detail, sizeof error.detail,
             "The server died %d times in a row while this job ran, the last %d with no other job running. It may "
             "need more memory than the machine has, or have met a fault in nodemill.",
             job->job.crashes, job->job.crashes - NM_CRASHES_TO_RUN_ALONE);
    nm_save_outcome(jobs, job, &(nm_outcome){.error = &error});
}

static void resume(nm_change *change) {
    NM_AUTO recovery *self = (recovery *)change;
    nm_local_jobs *jobs = self->jobs;
    if (change->error.code != NM_OK || jobs->is_closing)
        return;
    for (int slot = 0; slot < NM_MOST_SLOTS; slot++) {
        if (jobs->marks.slots[slot].serial)
            nm_crash_marks_remove(&jobs->marks, slot);
    }
    nm_sql *sql = nm_reading(jobs);
    NM_AUTO_QUERY *doomed = NM_SQL_QUERY(sql,
                                         "SELECT serial FROM jobs INDEXED BY troubled_jobs WHERE state = 0 AND "
                                         "(cancel_requested OR crashes) AND (cancel_requested OR crashes >= ?)",
                                         NM_SQL_INT(NM_CRASHES_TO_FAIL));
    while (nm_sql_next(sql, doomed))
        end_without_running(jobs, sql, sqlite3_column_int64(doomed, 0));
    jobs->is_recovering = false;
}

// It insists, so a server starts on a full disk too, and serves what it has until there is room.
bool nm_start_recovery(nm_local_jobs *jobs) {
    recovery *self = nm_alloc_object(jobs->disk->ctx, sizeof *self, NULL);
    NM_TRY(self);
    *self = (recovery){{count_crashes, resume, .insists = true}, jobs};
    jobs->is_recovering = true;
    nm_writer_post(jobs->disk->writer, &self->change);
    return true;
}
