// Keeping tickets while their jobs run, and finding out when a job is no longer wanted.
#include "server/store/nats/cluster.h"

#include <string.h>

enum { ACKNOWLEDGE_MILLISECONDS = 2000 };

// If this is lost the ticket comes again, and is acknowledged by whoever finds its job over.
bool nm_acknowledge(nm_trip *trip, const nm_claim *claim) {
    nm_release(nm_link_request(&(nm_trip){trip->link}, (nm_message){claim->letter->reply, "+ACK", strlen("+ACK")},
                               ACKNOWLEDGE_MILLISECONDS));
    return true;
}

bool nm_check_claim(nm_trip *trip, nm_claim *claim) {
    const nm_job_ticket *ticket = &claim->ticket;
    int64_t sequence = 0;
    if (nm_is_call(claim)) {
        NM_TRY(nm_stream_read(trip, NM_QUEUE, nm_ticket_key(ticket).text, &sequence, NULL));
        claim->is_lost = sequence == 0;
        return true;
    }
    NM_AUTO_ENTRY entry = {0};
    NM_TRY(nm_bucket_get(trip, nm_job_key(&ticket->stem, ticket->row), &entry));
    NM_TRY(!ticket->row ||
           nm_stream_read(trip, NM_BUCKET, nm_cancel_key(&ticket->stem, ticket->round).text, &sequence, NULL));
    nm_standing standing = nm_read_standing(&entry, ticket->round);
    if (standing.cancel_requested || sequence)
        claim->is_cancelled = true;
    // A new leader may be a moment behind, and what it says then proves nothing.
    if (strcmp(standing.claim.text, claim->token.text) != 0 &&
        (entry.revision == 0 || entry.revision > claim->revision))
        claim->is_lost = true;
    return true;
}

static bool check(nm_errand *errand) {
    return nm_check_claim(&errand->trip, ((nm_claim_errand *)errand)->claim);
}

static void stop_if_unwanted(nm_errand *errand) {
    const nm_jobs_observer *observer = &errand->cluster->options.observer;
    nm_claim *claim = ((nm_claim_errand *)errand)->claim;
    claim->is_checking = false;
    if (claim->stage == NM_RUNNING && (claim->is_cancelled || claim->is_lost))
        observer->stop(observer->data, claim->job.id.text);
}

static void post_check(nm_cluster *cluster, nm_claim *claim, uint64_t next) {
    nm_claim_errand *errand =
        nm_errand_new(cluster, (nm_errand_type){sizeof *errand, check, stop_if_unwanted, nm_destroy_claim_errand});
    if (!errand)
        return;
    errand->claim = nm_retain(claim);
    claim->is_checking = true;
    claim->check_due = next;
    nm_post(errand, NM_BRIEF);
}

void nm_leases_tick(nm_cluster *cluster) {
    uint64_t now = nm_cluster_now(cluster);
    for (nm_claim *claim = TAILQ_FIRST(&cluster->claims.all); claim; claim = TAILQ_NEXT(claim, link)) {
        uint64_t next = now + (uint64_t)claim->ticket.level.lease_milliseconds / 3;
        if (now >= claim->renewal_due && !claim->is_lost) {
            nm_send_later(cluster, claim->letter->reply, "+WPI", NULL);
            claim->renewal_due = next;
        }
        if (now >= claim->check_due && claim->stage == NM_RUNNING && !claim->is_checking)
            post_check(cluster, claim, next);
    }
}

void nm_receive_alert(nm_cluster *cluster, const nm_letter *letter) {
    for (nm_claim *claim = TAILQ_FIRST(&cluster->claims.all); claim; claim = TAILQ_NEXT(claim, link)) {
        if (strcmp(claim->ticket.stem.text, letter->bytes) == 0)
            claim->check_due = 0;
    }
    nm_leases_tick(cluster);
}

void nm_receive_question(nm_cluster *cluster, const nm_letter *letter) {
    bool holds = false;
    for (const nm_claim *claim = TAILQ_FIRST(&cluster->claims.all); claim; claim = TAILQ_NEXT(claim, link))
        holds |= strcmp(claim->token.text, letter->bytes) == 0;
    nm_send_later(cluster, letter->reply, holds ? "yes" : "no", NULL);
}
