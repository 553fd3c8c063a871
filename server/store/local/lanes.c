// Whose turn it is.
#include "server/store/local/jobs.h"

#include <string.h>

// Workers pause while the disk is this far behind.
enum { MOST_UNSAVED_JOBS = 256, MOST_UNSAVED_BYTES = 256 << 20 };

nm_lane *nm_find_lane(const nm_local_jobs *jobs, const nm_stem *stem) {
    const nm_lru_entry *entry = nm_lru_find(&jobs->lanes, stem->text);
    return entry ? entry->value : NULL;
}

nm_stored_job *nm_find_claim(const nm_local_jobs *jobs, const char *id) {
    const nm_lru_entry *entry = nm_lru_find(&jobs->claims, id);
    return entry ? entry->value : NULL;
}

static void set_in_turns(nm_local_jobs *jobs, nm_lane *lane, bool is_in_turns) {
    int rank = NM_TOP_PRIORITY - lane->order.view.priority;
    if (lane->is_in_turns == is_in_turns)
        return;
    if (is_in_turns)
        TAILQ_INSERT_TAIL(&jobs->turns[rank], lane, link);
    else
        TAILQ_REMOVE(&jobs->turns[rank], lane, link);
    lane->is_in_turns = is_in_turns;
    jobs->lanes_in_turns += is_in_turns ? 1 : -1;
}

static void review_turn(nm_local_jobs *jobs, nm_lane *lane) {
    set_in_turns(jobs, lane, lane->order.view.counts[NM_JOB_QUEUED] > lane->claimed);
}

void nm_adopt_order(nm_local_jobs *jobs, const nm_stored_order *order) {
    NM_AUTO nm_lane *lane = nm_retain(nm_find_lane(jobs, &order->stem));
    if (!lane && !order->view.finished) {
        lane = nm_alloc_object(jobs->disk->ctx, sizeof *lane, NULL);
        if (lane && !nm_lru_add(jobs->disk->ctx, &jobs->lanes, order->stem.text, lane, 0))
            return;
    }
    if (!lane)
        return;
    if (order->view.counts[NM_JOB_FAILED] < lane->order.view.counts[NM_JOB_FAILED] || !lane->next_serial)
        lane->next_serial = order->serial;
    lane->order = *order;
    review_turn(jobs, lane);
    if (order->view.finished)
        nm_lru_remove(&jobs->lanes, nm_lru_find(&jobs->lanes, order->stem.text));
}

bool nm_add_claim(nm_local_jobs *jobs, nm_lane *lane, nm_stored_job *claim) {
    NM_TRY(nm_lru_add(jobs->disk->ctx, &jobs->claims, claim->job.id.text, claim, 0));
    claim->lane = nm_retain(lane);
    claim->slot = -1;
    claim->job.state = NM_JOB_RUNNING;
    claim->job.sequence = nm_next_sequence(jobs);
    lane->claimed++;
    set_in_turns(jobs, lane, false);
    review_turn(jobs, lane);
    return true;
}

void nm_vacate_slot(nm_local_jobs *jobs, nm_stored_job *claim) {
    nm_crash_marks_remove(&jobs->marks, claim->slot);
    claim->slot = -1;
    claim->lane->running--;
    if (jobs->marks.taken == 0)
        jobs->runs_one_alone = false;
}

void nm_drop_claim(nm_local_jobs *jobs, const nm_stored_job *claim, bool has_ended) {
    nm_lane *lane = claim->lane;
    lane->claimed--;
    lane->pace_ended += has_ended;
    if (!has_ended) {
        lane->next_serial = NM_MIN(lane->next_serial, claim->serial);
        review_turn(jobs, lane);
    }
    nm_lru_remove(&jobs->claims, nm_lru_find(&jobs->claims, claim->job.id.text));
}

// A cancel that is on its way takes the jobs that were not claimed when it left.
static bool is_being_cancelled(const nm_local_jobs *jobs, const nm_lane *lane) {
    for (const nm_order_change *cancel = LIST_FIRST(&jobs->cancels); cancel; cancel = LIST_NEXT(cancel, link)) {
        if (strcmp(cancel->stem.text, lane->order.stem.text) == 0)
            return true;
    }
    return false;
}

// Going by who has the fewest workers, not by turns alone, keeps a batch of long jobs from collecting them all.
static nm_lane *choose_lane(const nm_local_jobs *jobs) {
    nm_lane *best = NULL;
    for (int rank = 0; rank < NM_COUNT_OF(jobs->turns) && !best; rank++) {
        for (nm_lane *lane = TAILQ_FIRST(&jobs->turns[rank]); lane; lane = TAILQ_NEXT(lane, link)) {
            if ((!best || lane->running < best->running) && !is_being_cancelled(jobs, lane))
                best = lane;
            if (best && best->running == 0)
                break;
        }
    }
    return best;
}

static nm_stored_job *first_waiting(nm_local_jobs *jobs, const nm_lane *lane) {
    nm_sql *sql = nm_reading(jobs);
    NM_AUTO_QUERY *queued =
        NM_SQL_QUERY(sql, "SELECT serial FROM jobs WHERE state = 0 AND serial BETWEEN ? AND ? ORDER BY serial",
                     NM_SQL_INT(lane->next_serial), NM_SQL_INT(nm_last_serial(&lane->order)));
    while (nm_sql_next(sql, queued)) {
        NM_AUTO nm_stored_job *job = nm_read_job(sql, jobs->disk->ctx, &lane->order, sqlite3_column_int64(queued, 0));
        if (job && !nm_find_claim(jobs, job->job.id.text))
            return NM_TAKE(job);
    }
    return NULL;
}

static bool may_claim(const nm_local_jobs *jobs) {
    return jobs->lanes_in_turns > 0 && !jobs->is_recovering && !jobs->runs_one_alone &&
           jobs->marks.taken < NM_MOST_SLOTS && jobs->claims.count - jobs->marks.taken < MOST_UNSAVED_JOBS &&
           jobs->unsaved_bytes < MOST_UNSAVED_BYTES && nm_writer_report(jobs->disk->writer).held_up == 0;
}

const nm_job *nm_local_claim(void *store, bool takes_call) {
    nm_local_jobs *jobs = store;
    nm_lane *lane = !takes_call && may_claim(jobs) ? choose_lane(jobs) : NULL;
    NM_AUTO nm_stored_job *claim = lane ? first_waiting(jobs, lane) : NULL;
    NM_TRY(claim);
    bool is_suspect = claim->job.crashes >= NM_CRASHES_TO_RUN_ALONE;
    if (is_suspect && jobs->marks.taken > 0) {
        jobs->runs_one_alone = true;
        return NULL;
    }
    NM_TRY(nm_add_claim(jobs, lane, claim));
    jobs->runs_one_alone = is_suspect;
    claim->slot = nm_crash_marks_add(&jobs->marks, (nm_crash_mark){claim->serial, claim->job.crashes + 1});
    claim->job.started = nm_wall_time();
    lane->running++;
    lane->next_serial = claim->serial + 1;
    if (!lane->pace_start)
        lane->pace_start = claim->job.started;
    nm_announce_job(jobs, &claim->job);
    nm_announce_batch(jobs, &lane->order, false);
    return &NM_TAKE(claim)->job;
}

void nm_local_advance(void *store, const char *id, const nm_progress *progress) {
    nm_local_jobs *jobs = store;
    nm_stored_job *claim = nm_find_claim(jobs, id);
    if (!claim || claim->slot < 0 || nm_progress_equals(progress, &claim->job.progress))
        return;
    claim->job.progress = *progress;
    claim->job.sequence = nm_next_sequence(jobs);
    nm_announce_job(jobs, &claim->job);
    nm_announce_batch(jobs, &claim->lane->order, false);
}
