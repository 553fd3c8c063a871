// New jobs and batches, and retries. Blobs go first, then the one write that makes it so, and last the tickets.
#include "server/store/nats/cluster.h"

#include <string.h>

// A job that comes after a batch waits for a ticket of each of its chains, so there are only as many as keep workers
// fed.
enum { WORKERS_A_CHAIN = 8 };

static nm_round plan_round(const nm_cluster *cluster, int priority) {
    int width = nm_count_workers(cluster) / WORKERS_A_CHAIN;
    return (nm_round){nm_own_level(&cluster->link, priority + NM_TOP_PRIORITY),
                      NM_CLAMP(width, 1, NM_MOST_WIDTH),
                      {*cluster->options.limits}};
}

typedef struct opening {
    nm_favour favour;
    nm_stem stem;
    int number;
    nm_round round;
    const nm_submission *submission; // unless it is a retry
    int64_t revision;                // of its entry, once that is stored
} opening;

static void destroy_opening(void *block) {
    opening *self = block;
    nm_release(self->round.members.bytes);
    nm_release(self->submission);
}

static const nm_tracked *holder_of_key(const nm_cluster *cluster, const char *owner, const char *key) {
    const nm_lru_entry *entry = key[0] ? nm_lru_find(&cluster->mirror.keys, nm_key_digest(owner, key).text) : NULL;
    return entry ? entry->value : NULL;
}

bool nm_cluster_knows_key(void *self, const char *owner, const char *key) {
    const nm_tracked *holder = holder_of_key(NM_CLUSTER_OF(self, jobs), owner, key);
    return holder && !holder->is_leaving;
}

// Answers the receipt, if an earlier order has the key.
static bool recall(const nm_cluster *cluster, const nm_submission *submission, nm_receipt *receipt) {
    const nm_tracked *holder = holder_of_key(cluster, submission->sender.owner, submission->key);
    NM_TRY(holder);
    bool is_same = strcmp(holder->order->fingerprint.text, submission->fingerprint.text) == 0;
    receipt->id = holder->view.id;
    if (holder->is_leaving)
        nm_answer_receipt(receipt, NM_CHANGE_FAILED,
                          &(nm_error){NM_STORE_UNAVAILABLE,
                                      "The work that had this key is just being forgotten. Try again shortly."});
    else
        nm_answer_receipt(receipt, is_same ? NM_CHANGE_REPLAYED : NM_CHANGE_KEY_REUSED, &(nm_error){0});
    return true;
}

static bool store_order(nm_errand *errand) {
    opening *self = (opening *)errand;
    const nm_submission *submission = self->submission;
    nm_trip *trip = &errand->trip;
    nm_subject key = nm_round_key(&self->stem, 0);
    bool has_blobs =
        !nm_cargo_is_light(trip->link, NM_BLOBS, NM_MAX(submission->request.size, submission->rows.text.size));
    int64_t revision = 0;
    NM_TRY(nm_open_rank(trip, errand->cluster, self->round.level.rank));
    NM_TRY(!has_blobs || (revision = nm_mark_round(trip, key, NM_DRAFT, 0)));
    json_auto_t *order = nm_write_order(trip, &self->stem, submission, nm_describe_round(NM_ORDER, &self->round));
    if (revision)
        json_object_set_new(order, "draft", json_integer(revision));
    revision = order ? nm_bucket_put(trip, key, order, revision) : 0;
    // After any other failure the order may be there all the same.
    if (has_blobs && nm_ran_out_of_room(trip))
        nm_berth_clear(trip, (nm_berth){NM_BLOBS, self->stem});
    self->revision = revision;
    return revision && nm_await_revision(trip, errand->cluster, revision);
}

static bool withdraw_order(nm_errand *errand) {
    const opening *self = (opening *)errand;
    return nm_mark_round(&errand->trip, nm_round_key(&self->stem, 0), NM_DELETION, self->revision);
}

// An order that lost its key to another would seem valid to a front end that starts after that one has been deleted.
static void withdraw(nm_cluster *cluster, const opening *loser) {
    opening *errand = loser->revision ? nm_errand_new(cluster, (nm_errand_type){sizeof *errand, withdraw_order}) : NULL;
    if (!errand)
        return;
    errand->stem = loser->stem;
    errand->revision = loser->revision;
    nm_post(errand, NM_BRIEF);
}

static void accept_order(nm_errand *errand) {
    const opening *self = (opening *)errand;
    nm_cluster *cluster = errand->cluster;
    const nm_tracked *tracked = nm_find_tracked(cluster, &self->stem);
    cluster->ahead.orders--;
    cluster->ahead.jobs -= self->submission->rows.count;
    if (tracked)
        nm_start_round(cluster, tracked);
    else if (errand->trip.error.code == NM_OK)
        withdraw(cluster, self);
    if (!tracked && recall(cluster, self->submission, self->favour.receipt))
        return;
    self->favour.receipt->id = nm_id_join(&self->stem, 0);
    nm_favour_answer(errand, tracked ? NM_CHANGE_STORED : NM_CHANGE_ABSENT);
}

void nm_cluster_submit(void *self, const nm_submission *submission, nm_receipt *receipt) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    nm_error error = {0};
    const nm_backlog waiting = {cluster->mirror.waiting_orders + cluster->ahead.orders,
                                cluster->mirror.totals.counts[NM_JOB_QUEUED] + cluster->ahead.jobs};
    if (recall(cluster, submission, receipt))
        return;
    if (!submission->request.bytes || !nm_queue_has_room(&cluster->options, waiting, submission, &error)) {
        nm_answer_receipt(receipt, submission->request.bytes ? NM_CHANGE_QUEUE_FULL : NM_CHANGE_ABSENT, &error);
        return;
    }
    opening *errand =
        nm_favour_new(cluster, receipt, (nm_errand_type){sizeof *errand, store_order, accept_order, destroy_opening});
    if (!errand)
        return;
    errand->stem = nm_stem_random();
    errand->round = plan_round(cluster, submission->priority);
    errand->submission = nm_retain(submission);
    cluster->ahead.orders++;
    cluster->ahead.jobs += submission->rows.count;
    nm_post(errand, NM_LENGTHY);
}

static bool store_retry(nm_errand *errand) {
    opening *self = (opening *)errand;
    nm_trip *trip = &errand->trip;
    NM_TRY(nm_open_rank(trip, errand->cluster, self->round.level.rank));
    json_auto_t *retry = nm_describe_round(NM_RETRY, &self->round);
    NM_TRY(json_object_set_new(retry, "members",
                               nm_cargo_send_blob(trip, (nm_berth){NM_BLOBS, self->stem}, self->round.members)) == 0);
    self->revision = nm_bucket_put(trip, nm_round_key(&self->stem, self->number), retry, 0);
    return (self->revision || nm_was_overtaken(trip)) && nm_await_present(trip, errand->cluster);
}

static void accept_retry(nm_errand *errand) {
    const opening *self = (opening *)errand;
    const nm_tracked *tracked = nm_find_tracked(errand->cluster, &self->stem);
    if (tracked && self->revision)
        nm_start_round(errand->cluster, tracked);
    nm_favour_answer(errand, tracked ? NM_CHANGE_STORED : NM_CHANGE_ABSENT);
}

void nm_cluster_retry(void *self, const char *id, nm_receipt *receipt) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    const nm_tracked *tracked = nm_find_tracked_batch(cluster, id);
    if (!tracked || tracked->view.counts[NM_JOB_FAILED] == 0) {
        nm_answer_receipt(receipt, tracked ? NM_CHANGE_STORED : NM_CHANGE_ABSENT, &(nm_error){0});
        return;
    }
    int size = (tracked->view.total + 7) / 8;
    NM_AUTO uint8_t *failed = NM_NEW_ZEROED(cluster->heap, uint8_t, size);
    if (!failed) {
        nm_answer_receipt(receipt, NM_CHANGE_FAILED, &(nm_error){NM_OUT_OF_MEMORY, "The machine ran out of memory."});
        return;
    }
    for (int index = 0; index < tracked->view.total; index++)
        failed[index / 8] |= (uint8_t)((tracked->rows[index].state == NM_JOB_FAILED) << index % 8);
    opening *errand =
        nm_favour_new(cluster, receipt, (nm_errand_type){sizeof *errand, store_retry, accept_retry, destroy_opening});
    if (!errand)
        return;
    errand->stem = tracked->order->stem;
    errand->number = tracked->round_count;
    errand->round = plan_round(cluster, tracked->view.priority);
    errand->round.members = (nm_blob){(char *)NM_TAKE(failed), (size_t)size};
    nm_post(errand, NM_LENGTHY);
}
