// A front end's side of a call. It is a ticket that holds its request, and the worker answers this member directly, so
// the bucket never hears of it.
#include "proto/sink.h"
#include "server/store/nats/cluster.h"
#include "server/store/nats/readers.h"

#include <string.h>

// Members take a moment to report.
enum { MILLISECONDS_WITHOUT_WORKERS = 2000 };

// A counted object.
typedef struct pending_call {
    nm_remote_call *call; // NULL once it is answered
    nm_job_ticket ticket;
    nm_job_kind kind;
    nm_blob request;
    nm_allowance allowance;
    uint64_t workers_seen;
    json_t *cargo; // of the request, once it is sent
    bool is_sent, is_abandoned, has_answer;
} pending_call;

static void destroy_pending(void *block) {
    pending_call *pending = block;
    nm_release(pending->request.bytes);
    json_decref(pending->cargo);
}

typedef struct call_errand {
    nm_errand errand;
    pending_call *pending;
    const nm_letter *letter; // this and the rest are for an answer
    json_t *outcome;
    const nm_answer *answer;
    char *profile;
} call_errand;

static void destroy_errand(void *block) {
    call_errand *self = block;
    nm_release(self->pending);
    nm_release(self->letter);
    json_decref(self->outcome);
    nm_release(self->answer);
    nm_release(self->profile);
}

static call_errand *new_errand(nm_cluster *cluster, pending_call *pending, bool (*run)(nm_errand *errand),
                               void (*done)(nm_errand *errand)) {
    call_errand *self = nm_errand_new(cluster, (nm_errand_type){sizeof *self, run, done, destroy_errand});
    if (self)
        self->pending = nm_retain(pending);
    return self;
}

static void answer(nm_cluster *cluster, pending_call *pending, const nm_error *error) {
    nm_remote_call *call = NM_TAKE(pending->call);
    if (!call)
        return;
    nm_lru_remove(&cluster->calls, nm_lru_find(&cluster->calls, pending->ticket.stem.text));
    nm_answer_receipt(&call->receipt, error->code == NM_OK ? NM_CHANGE_STORED : NM_CHANGE_FAILED, error);
}

// A worker goes on with a call for as long as its ticket is in the queue.
static bool withdraw(nm_errand *errand) {
    const pending_call *pending = ((call_errand *)errand)->pending;
    nm_trip *trip = &errand->trip;
    int64_t sequence = 0;
    NM_TRY(nm_stream_read(trip, NM_QUEUE, nm_ticket_key(&pending->ticket).text, &sequence, NULL));
    NM_TRY(nm_stream_delete(trip, NM_QUEUE, sequence));
    nm_alert_workers(trip->link, &pending->ticket.stem);
    return nm_cargo_drop(trip, pending->cargo);
}

static void give_up(nm_cluster *cluster, pending_call *pending, const nm_error *error) {
    if (pending->is_sent)
        nm_post(new_errand(cluster, pending, withdraw, NULL), NM_BRIEF);
    answer(cluster, pending, error);
}

static bool send_call(nm_errand *errand) {
    pending_call *pending = ((call_errand *)errand)->pending;
    nm_trip *trip = &errand->trip;
    NM_TRY(nm_open_rank(trip, errand->cluster, NM_CALL_RANK));
    json_t *request = pending->cargo =
        nm_cargo_send_blob(trip, (nm_berth){NM_TRANSIT, pending->ticket.stem}, pending->request);
    json_t *more =
        request ? json_pack("{sO sb so ss}", "request", request, "by_url", pending->kind == NM_CALL_BY_URL, "allowance",
                            nm_describe_allowance(&pending->allowance), "member", errand->cluster->id.text)
                : NULL;
    return more && nm_ticket_issue(trip, &pending->ticket, 0, more);
}

static void note_sent(nm_errand *errand) {
    pending_call *pending = ((call_errand *)errand)->pending;
    pending->is_sent = true;
    if (errand->trip.error.code != NM_OK || pending->is_abandoned)
        give_up(errand->cluster, pending, &errand->trip.error);
}

void nm_cluster_call(void *self, nm_remote_call *call) {
    nm_cluster *cluster = self;
    nm_trip trip = {&cluster->link};
    if (cluster->calls.count >= cluster->options.queue + nm_count_workers(cluster)) {
        nm_answer_receipt(&call->receipt, NM_CHANGE_QUEUE_FULL, &trip.error);
        return;
    }
    NM_AUTO pending_call *pending = nm_alloc_object(cluster->heap, sizeof *pending, destroy_pending);
    NM_AUTO call_errand *errand = pending ? new_errand(cluster, pending, send_call, note_sent) : NULL;
    const nm_job_ticket ticket = {nm_own_level(&cluster->link, NM_CALL_RANK), nm_stem_random()};
    nm_trip_out_of_memory(&trip);
    if (!errand || nm_link_is_troubled(&cluster->link, true, &trip.error) ||
        !nm_lru_add(cluster->heap, &cluster->calls, ticket.stem.text, pending, 0)) {
        nm_answer_receipt(&call->receipt, NM_CHANGE_FAILED, &trip.error);
        return;
    }
    call->receipt.id = nm_id_join(&ticket.stem, 0);
    *pending = (pending_call){call,
                              ticket,
                              call->kind,
                              {nm_retain(call->request.bytes), call->request.size},
                              call->allowance,
                              nm_cluster_now(cluster)};
    nm_post(NM_TAKE(errand), NM_LENGTHY);
}

static void abandon(nm_cluster *cluster, pending_call *pending, const nm_error *error) {
    pending->is_abandoned = true;
    give_up(cluster, pending, error);
}

void nm_cluster_abandon(void *self, nm_remote_call *call) {
    static const nm_error cancelled = {NM_CANCELLED, "The work was cancelled."};
    nm_cluster *cluster = self;
    const nm_lru_entry *entry = call ? nm_lru_find(&cluster->calls, nm_stem_of(call->receipt.id.text).text) : NULL;
    if (entry)
        abandon(cluster, entry->value, &cancelled);
    while (!call && cluster->calls.oldest)
        abandon(cluster, cluster->calls.oldest->value, &cancelled);
}

void nm_calls_tick(nm_cluster *cluster) {
    nm_error error = {NM_STORE_UNAVAILABLE, "The cluster has no worker for this. Start one with 'nodemill worker'."};
    bool is_cut_off = nm_link_is_troubled(&cluster->link, true, &error);
    bool has_workers = cluster->calls.count > 0 && nm_count_workers(cluster) > 0;
    for (nm_lru_entry *entry = cluster->calls.oldest, *newer; entry; entry = newer) {
        pending_call *pending = entry->value;
        newer = entry->newer;
        if (has_workers)
            pending->workers_seen = nm_cluster_now(cluster);
        if (is_cut_off || nm_cluster_now(cluster) > pending->workers_seen + MILLISECONDS_WITHOUT_WORKERS)
            abandon(cluster, pending, &error);
    }
}

static bool fetch_profile(call_errand *self, const json_t *cargo) {
    nm_trip *trip = &self->errand.trip;
    NM_AUTO const nm_output *text = nm_cargo_fetch_output(trip, cargo);
    return text && nm_trip_allocated(trip, self->profile = nm_output_join(trip->link->heap, text));
}

static bool fetch_outcome(call_errand *self, const json_t *outcome) {
    nm_trip *trip = &self->errand.trip;
    const json_t *result = json_object_get(outcome, "result");
    NM_TRY(!json_object_get(outcome, "profile") || fetch_profile(self, json_object_get(outcome, "profile")));
    if (!result) {
        nm_error_from_json(&trip->error, json_object_get(outcome, "error"));
        return false;
    }
    nm_result_summary summary = nm_read_summary(result);
    NM_AUTO const nm_output *bytes = nm_cargo_fetch_output(trip, json_object_get(result, "bytes"));
    return bytes && nm_trip_allocated(trip, self->answer = nm_answer_of_summary(trip->link->heap, &summary, bytes));
}

static bool read_answer(nm_errand *errand) {
    call_errand *self = (call_errand *)errand;
    self->outcome = json_loadb(self->letter->bytes, self->letter->size, 0, NULL);
    return self->outcome && fetch_outcome(self, self->outcome);
}

static bool tidy_up(nm_errand *errand) {
    const call_errand *self = (call_errand *)errand;
    return nm_cargo_drop(&errand->trip, self->pending->cargo) &&
           nm_cargo_drop(&errand->trip, json_object_get(self->outcome, "profile")) &&
           nm_cargo_drop(&errand->trip, json_object_get(json_object_get(self->outcome, "result"), "bytes"));
}

static void hand_answer(nm_errand *errand) {
    call_errand *self = (call_errand *)errand;
    nm_remote_call *call = self->pending->call;
    if (call) {
        call->answer = NM_TAKE(self->answer);
        call->profile = NM_TAKE(self->profile);
    }
    call_errand *rest = new_errand(errand->cluster, self->pending, tidy_up, NULL);
    if (rest)
        rest->outcome = NM_TAKE(self->outcome);
    nm_post(rest, NM_LENGTHY);
    answer(errand->cluster, self->pending, &errand->trip.error);
}

// Its topic is the call's id.
void nm_receive_answer(nm_cluster *cluster, const nm_letter *letter) {
    const nm_lru_entry *entry = nm_lru_find(&cluster->calls, strrchr(letter->subject, '.') + 1);
    pending_call *pending = entry ? entry->value : NULL;
    call_errand *errand =
        pending && !pending->has_answer ? new_errand(cluster, pending, read_answer, hand_answer) : NULL;
    if (errand || !pending || pending->has_answer)
        nm_send_later(cluster, letter->reply, "", NULL);
    if (!errand)
        return;
    pending->has_answer = true;
    errand->letter = nm_retain(letter);
    nm_post(errand, NM_LENGTHY);
}
