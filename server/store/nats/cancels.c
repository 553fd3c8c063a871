// Cancelling a batch or a job.
#include "server/store/nats/cluster.h"

typedef struct cancellation {
    nm_favour favour;
    nm_stem stem;
    int row;
    int first_round, last_round;
} cancellation;

static bool cancel_job(const cancellation *self, nm_trip *trip) {
    nm_subject key = nm_job_key(&self->stem, self->row);
    for (;;) {
        NM_AUTO_ENTRY entry = {0};
        NM_TRY(nm_bucket_get(trip, key, &entry));
        nm_standing standing = nm_read_standing(&entry, self->last_round);
        if (standing.state >= NM_JOB_SUCCEEDED || standing.cancel_requested)
            return true;
        standing.cancel_requested = true;
        if (standing.state == NM_JOB_QUEUED) {
            standing.state = NM_JOB_CANCELLED;
            standing.since = 0;
            standing.finished = nm_wall_time();
        }
        json_auto_t *value = nm_describe_standing(&standing);
        if (nm_bucket_put(trip, key, value, entry.revision))
            return true;
        NM_TRY(nm_was_overtaken(trip));
    }
}

static bool cancel_rounds(const cancellation *self, nm_trip *trip) {
    json_auto_t *value = json_pack("{sf}", "at", nm_wall_time());
    for (int round = self->first_round; round <= self->last_round; round++)
        NM_TRY(nm_bucket_put(trip, nm_cancel_key(&self->stem, round), value, 0) || nm_was_overtaken(trip));
    return true;
}

static bool cancel(nm_errand *errand) {
    const cancellation *self = (cancellation *)errand;
    NM_TRY((self->row < 0 ? cancel_rounds : cancel_job)(self, &errand->trip));
    nm_alert_workers(errand->trip.link, &self->stem);
    return nm_await_present(&errand->trip, errand->cluster);
}

void nm_cluster_cancel(void *self, const char *id, nm_receipt *receipt) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    int row = 0;
    const nm_tracked *tracked = nm_find_by_id(cluster, id, &row);
    int index = tracked ? nm_index_of_row(tracked->order, row) : -1;
    if (!tracked || (index < 0 && row > 0)) {
        nm_answer_receipt(receipt, NM_CHANGE_ABSENT, &(nm_error){0});
        return;
    }
    receipt->id = nm_id_join(&tracked->order->stem, row);
    if (index < 0 ? tracked->view.finished != 0 : tracked->rows[index].state >= NM_JOB_SUCCEEDED) {
        nm_answer_receipt(receipt, NM_CHANGE_STORED, &(nm_error){0});
        return;
    }
    cancellation *errand = nm_favour_new(cluster, receipt, (nm_errand_type){sizeof *errand, cancel, nm_favour_done});
    if (!errand)
        return;
    errand->stem = tracked->order->stem;
    errand->row = index < 0 ? -1 : row;
    errand->last_round = index < 0 ? tracked->round_count - 1 : tracked->rows[index].round;
    while (errand->first_round < errand->last_round && tracked->rounds[errand->first_round].cancelled)
        errand->first_round++;
    nm_post(errand, NM_BRIEF);
}
