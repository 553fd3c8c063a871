// Deleting an order, for a client or for retention. Its mark is one write; its blobs follow at once, and what then
// remains goes with the litter.
#include "server/store/nats/cluster.h"
#include "server/store/nats/readers.h"

// Deletes the key's entry, the one before it, which `earlier` names, and the blobs.
static bool erase_entries(nm_trip *trip, nm_subject key, const char *earlier) {
    NM_AUTO_ENTRY entry = {0};
    NM_TRY(nm_bucket_get(trip, key, &entry));
    const json_t *value = entry.value;
    return nm_cargo_drop(trip, json_object_get(value, "request")) &&
           nm_cargo_drop(trip, json_object_get(value, "profile")) &&
           nm_cargo_drop(trip, json_object_get(json_object_get(value, "result"), "bytes")) &&
           nm_stream_delete(trip, NM_BUCKET, nm_stored_integer(value, earlier)) &&
           nm_stream_delete(trip, NM_BUCKET, entry.revision);
}

bool nm_erase_plain_job(nm_trip *trip, const nm_stem *stem) {
    return erase_entries(trip, nm_round_key(stem, 0), "draft") && erase_entries(trip, nm_job_key(stem, 0), "since");
}

typedef struct deletion {
    nm_favour favour;
    nm_stem stem;
    int next_round;
    bool is_plain, has_won;
} deletion;

static bool free_room(nm_errand *errand) {
    const deletion *self = (deletion *)errand;
    return self->is_plain ? nm_erase_plain_job(&errand->trip, &self->stem)
                          : nm_berth_clear(&errand->trip, (nm_berth){NM_BLOBS, self->stem});
}

static bool mark(nm_errand *errand) {
    deletion *self = (deletion *)errand;
    nm_trip *trip = &errand->trip;
    nm_subject key = nm_round_key(&self->stem, self->next_round);
    nm_round_kind kind = self->is_plain ? NM_PLAIN_DELETION : NM_DELETION;
    self->has_won = nm_mark_round(trip, key, kind, 0);
    if (nm_ran_out_of_room(trip) &&
        nm_berth_clear(trip, (nm_berth){NM_BLOBS, self->stem})) // a full server takes no write, not even this one
        self->has_won = nm_mark_round(trip, key, kind, 0);
    return (self->has_won || nm_was_overtaken(trip)) && nm_await_present(trip, errand->cluster);
}

static void post(deletion *self, const nm_tracked *tracked) {
    self->stem = tracked->order->stem;
    self->next_round = tracked->round_count;
    self->is_plain = !tracked->order->is_batch && tracked->job_entries == 2 && tracked->rows->state != NM_JOB_CANCELLED;
    nm_post(self, NM_LENGTHY);
}

// The client does not wait for the blobs of a large batch. If the order is still there, a retry came first.
static void answer(nm_errand *errand) {
    const deletion *self = (deletion *)errand;
    deletion *rest = self->has_won ? nm_errand_new(errand->cluster, (nm_errand_type){sizeof *rest, free_room}) : NULL;
    if (rest) {
        rest->stem = self->stem;
        rest->is_plain = self->is_plain;
    }
    nm_post(rest, NM_LENGTHY);
    nm_favour_answer(errand, nm_find_tracked(errand->cluster, &self->stem) ? NM_CHANGE_UNFINISHED : NM_CHANGE_STORED);
}

void nm_cluster_delete(void *self, const char *id, nm_receipt *receipt) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    int row = 0;
    const nm_tracked *tracked = nm_find_by_id(cluster, id, &row);
    if (!tracked || row || !tracked->view.finished) {
        nm_answer_receipt(receipt, !tracked || row ? NM_CHANGE_ABSENT : NM_CHANGE_UNFINISHED, &(nm_error){0});
        return;
    }
    deletion *errand = nm_favour_new(cluster, receipt, (nm_errand_type){sizeof *errand, mark, answer});
    if (errand)
        post(errand, tracked);
}

static bool forget(nm_errand *errand) {
    return mark(errand) && (!((deletion *)errand)->has_won || free_room(errand));
}

static void note_forgotten(nm_errand *errand) {
    nm_cluster *cluster = errand->cluster;
    nm_tracked *tracked = nm_find_tracked(cluster, &((deletion *)errand)->stem);
    cluster->mirror.chores--;
    if (tracked)
        nm_set_leaving(cluster, tracked, false);
    else
        nm_apply_retention(cluster);
}

static bool is_due(const nm_cluster *cluster, const nm_tracked *oldest) {
    const nm_mirror *mirror = &cluster->mirror;
    const nm_retention *kept = &cluster->options.retention;
    return oldest->view.finished < nm_wall_time() - kept->seconds ||
           (mirror->finished_orders > 1 &&
            (mirror->finished_orders > kept->count || mirror->finished_bytes > kept->bytes));
}

void nm_apply_retention(nm_cluster *cluster) {
    for (nm_tracked *oldest; (oldest = TAILQ_FIRST(&cluster->mirror.finished)) && is_due(cluster, oldest);) {
        deletion *errand = nm_chore_new(cluster, (nm_errand_type){sizeof *errand, forget, note_forgotten});
        if (!errand)
            return;
        nm_set_leaving(cluster, oldest, true);
        post(errand, oldest);
    }
}
