// From a ticket to a job that this worker alone may finish.
#include "core/base/text.h"
#include "server/store/nats/cluster.h"

#include <stdio.h>
#include <string.h>

enum { ROUNDS_KEPT = 32, ROUND_BYTES_KEPT = 512 << 20, QUESTION_MILLISECONDS = 1000, RETURN_MILLISECONDS = 5000 };

// A counted object.
typedef struct loaded_round {
    const nm_shared_order *order;
    const nm_round *round;
    _Atomic uint64_t confirmed; // uv_hrtime: when the order was last seen to exist
} loaded_round;

static void destroy_loaded(void *block) {
    loaded_round *loaded = block;
    nm_release(loaded->order);
    nm_release(loaded->round);
}

static loaded_round *recall_round(nm_claims *claims, const char *key) {
    pthread_mutex_lock(&claims->mutex);
    nm_lru_entry *entry = nm_lru_find(&claims->rounds, key);
    if (entry)
        nm_lru_touch(&claims->rounds, entry);
    loaded_round *loaded = entry ? nm_retain(entry->value) : NULL;
    pthread_mutex_unlock(&claims->mutex);
    return loaded;
}

static void keep_round(nm_cluster *cluster, const char *key, const loaded_round *loaded) {
    nm_lru *rounds = &cluster->claims.rounds;
    pthread_mutex_lock(&cluster->claims.mutex);
    bool is_new = !nm_lru_find(rounds, key) && nm_lru_add(cluster->heap, rounds, key, loaded, loaded->order->bytes);
    while (is_new && rounds->count > 1 && (rounds->count > ROUNDS_KEPT || rounds->bytes > ROUND_BYTES_KEPT))
        nm_lru_remove(rounds, rounds->oldest);
    pthread_mutex_unlock(&cluster->claims.mutex);
}

// `found` stays NULL if the order has gone. A deleted order's entries outlast the trust that is put in the cache.
static bool load_round(nm_trip *trip, nm_cluster *cluster, const nm_job_ticket *ticket, loaded_round **found) {
    nm_subject key = nm_round_key(&ticket->stem, ticket->round);
    NM_AUTO loaded_round *loaded = recall_round(&cluster->claims, key.text);
    NM_AUTO_ENTRY order = {0};
    NM_AUTO_ENTRY retry = {0};
    uint64_t now = uv_hrtime();
    if (!loaded || now > loaded->confirmed + (uint64_t)ticket->level.lease_milliseconds * 1000000) {
        NM_TRY(nm_bucket_get(trip, nm_round_key(&ticket->stem, 0), &order) &&
               (!ticket->round || nm_bucket_get(trip, key, &retry)));
        if (nm_round_kind_of(order.value) != NM_ORDER || (ticket->round && nm_round_kind_of(retry.value) != NM_RETRY))
            return true;
    }
    if (!loaded) {
        NM_TRY(nm_trip_allocated(trip, loaded = nm_alloc_object(cluster->heap, sizeof *loaded, destroy_loaded)));
        NM_TRY(loaded->round = nm_read_round(trip, ticket->round ? retry.value : order.value));
        NM_TRY(loaded->order = nm_read_order(trip, &ticket->stem, order.value, true));
        if (loaded->order->is_batch && !loaded->order->damage)
            keep_round(cluster, key.text, loaded);
    }
    if (order.value)
        loaded->confirmed = now;
    *found = NM_TAKE(loaded);
    return true;
}

static bool issue_successor(nm_trip *trip, nm_claim *claim, const nm_round *round) {
    int index = nm_index_of_row(claim->order, claim->ticket.row);
    do
        index += round->width;
    while (index < claim->order->view.total && !nm_round_has(round, index));
    nm_job_ticket next = claim->ticket;
    next.row = nm_row_at(claim->order, index);
    claim->has_successor = index < claim->order->view.total;
    return !claim->has_successor || nm_ticket_issue(trip, &next, 0, NULL);
}

typedef enum holder { STILL_HOLDS, HAS_LET_GO, IS_SILENT } holder;

// A lease also runs out while NATS is away, which is no fault of the worker's or of the job's.
static bool ask_holder(nm_trip *trip, const nm_standing *standing, holder *found) {
    const char *token = standing->claim.text;
    NM_AUTO const nm_letter *answer = nm_link_request(
        trip, (nm_message){nm_subject_for_member(&standing->member, "holds").text, token, strlen(token)},
        QUESTION_MILLISECONDS);
    *found = !answer ? IS_SILENT : strcmp(answer->bytes, "yes") == 0 ? STILL_HOLDS : HAS_LET_GO;
    return answer || trip->refusal < 0;
}

// After an outage, members come back one by one.
static bool has_had_time_to_return(nm_trip *trip, const nm_cluster *cluster) {
    uint64_t missed = cluster->follower.missed;
    return !missed || uv_hrtime() > missed + (uint64_t)RETURN_MILLISECONDS * 1000000 ||
           nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "Its worker may still be reconnecting.");
}

static nm_error crash_error(int crashes) {
    nm_error error = {NM_CRASHED};
    snprintf(
        error.detail, sizeof error.detail,
        "Its worker died or froze %d times in a row while it ran. It may need more memory than their machines have, "
        "or have met a fault in nodemill.",
        crashes);
    return error;
}

// The entry that starts the job, or ends it without a run.
static json_t *describe_takeover(const nm_cluster *cluster, nm_claim *claim, bool is_cancelled) {
    nm_standing *standing = &claim->standing;
    nm_error error = crash_error(standing->crashes);
    standing->since = standing->state == NM_JOB_RUNNING ? standing->since : 0;
    standing->state = is_cancelled                              ? NM_JOB_CANCELLED
                      : standing->crashes >= NM_CRASHES_TO_FAIL ? NM_JOB_FAILED
                                                                : NM_JOB_RUNNING;
    standing->ticket = claim->delivery.sequence;
    standing->member = cluster->id;
    standing->claim = claim->token;
    *(standing->state == NM_JOB_RUNNING ? &standing->started : &standing->finished) = nm_wall_time();
    if (standing->state == NM_JOB_RUNNING)
        nm_text_copy(standing->worker, sizeof standing->worker, cluster->options.cluster.name);
    json_t *value = nm_describe_standing(standing);
    if (standing->state == NM_JOB_FAILED)
        json_object_set_new(value, "error", nm_error_to_json(&error));
    return value;
}

// One attempt, which another writer may overtake.
static bool try_to_take(nm_trip *trip, nm_cluster *cluster, nm_claim *claim, const nm_round *round, nm_taken *taken) {
    const nm_job_ticket *ticket = &claim->ticket;
    nm_subject key = nm_job_key(&ticket->stem, ticket->row);
    nm_standing *standing = &claim->standing;
    NM_AUTO_ENTRY entry = {0};
    int64_t cancel = 0;
    NM_TRY(!ticket->row ||
           nm_stream_read(trip, NM_BUCKET, nm_cancel_key(&ticket->stem, ticket->round).text, &cancel, NULL));
    NM_TRY(nm_bucket_get(trip, key, &entry));
    *standing = nm_read_standing(&entry, ticket->round);
    NM_TRY(cancel || standing->ticket || issue_successor(trip, claim, round));
    if (standing->round > ticket->round || standing->state >= NM_JOB_SUCCEEDED ||
        (cancel && standing->state == NM_JOB_QUEUED))
        return nm_acknowledge(trip, claim);

    holder found = HAS_LET_GO;
    NM_TRY(standing->state != NM_JOB_RUNNING || ask_holder(trip, standing, &found));
    if (found == STILL_HOLDS)
        return standing->ticket == claim->delivery.sequence || nm_acknowledge(trip, claim);
    NM_TRY(found != IS_SILENT || has_had_time_to_return(trip, cluster));
    standing->crashes += found == IS_SILENT;
    bool is_cancelled = cancel || standing->cancel_requested;
    if (!is_cancelled && !claim->is_alone && standing->crashes >= NM_CRASHES_TO_RUN_ALONE &&
        standing->crashes < NM_CRASHES_TO_FAIL) {
        *taken = NM_SUSPECT;
        return true;
    }
    json_auto_t *value = describe_takeover(cluster, claim, is_cancelled);
    NM_TRY(claim->revision = nm_bucket_put(trip, key, value, entry.revision));
    standing->since = standing->since ? standing->since : claim->revision;
    *taken = standing->state == NM_JOB_RUNNING ? NM_TAKEN : NM_LET_GO;
    return *taken == NM_TAKEN || nm_acknowledge(trip, claim);
}

// A ticket also comes again when a worker hands it back, but only a crash makes that take a lease.
static bool keeps_crashing(const nm_claim *claim) {
    double leases = (nm_wall_time() - claim->delivery.issued) * 1e3 / claim->ticket.level.lease_milliseconds;
    return claim->delivery.count > NM_CRASHES_TO_FAIL && leases >= NM_CRASHES_TO_FAIL;
}

static bool take_call(nm_trip *trip, nm_claim *claim, nm_taken *taken) {
    claim->job = (nm_job){nm_id_join(&claim->ticket.stem, 0),
                          .kind = nm_stored_flag(claim->body, "by_url") ? NM_CALL_BY_URL : NM_CALL,
                          .allowance = nm_read_allowance(json_object_get(claim->body, "allowance"))};
    if (keeps_crashing(claim))
        trip->error = crash_error(NM_CRASHES_TO_FAIL);
    else
        claim->request = nm_cargo_fetch_output(trip, json_object_get(claim->body, "request"));
    claim->damage = claim->request ? (nm_error){0} : trip->error;
    *taken = NM_TAKEN;
    return true;
}

bool nm_take(nm_trip *trip, nm_cluster *cluster, nm_claim *claim, nm_taken *taken) {
    if (nm_is_call(claim))
        return take_call(trip, claim, taken);
    NM_AUTO loaded_round *loaded = NULL;
    NM_TRY(load_round(trip, cluster, &claim->ticket, &loaded));
    int index = loaded ? nm_index_of_row(loaded->order, claim->ticket.row) : -1;
    if (index < 0)
        return nm_acknowledge(trip, claim);
    nm_release(claim->order);
    claim->order = nm_retain(loaded->order);
    while (!try_to_take(trip, cluster, claim, loaded->round, taken))
        NM_TRY(nm_was_overtaken(trip));
    if (*taken != NM_TAKEN)
        return true;
    nm_fill_job(&claim->job, claim->order, index);
    claim->job.allowance = loaded->round->allowance;
    claim->job.started = claim->standing.started;
    claim->request = nm_retain(claim->order->request);
    claim->damage = claim->order->damage ? *claim->order->damage : (nm_error){0};
    return true;
}
