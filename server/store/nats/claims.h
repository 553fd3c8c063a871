// A worker's side: tickets that it has pulled, on their way to outcomes. For the loop, unless said otherwise.
#pragma once

#include "server/store/nats/entries.h"
#include "server/store/nats/follower.h"

typedef enum nm_claim_stage {
    NM_TAKING,      // an errand is claiming its job
    NM_WAITS_ALONE, // its job is suspected of killing workers, and waits for the others here to end
    NM_READY,
    NM_RUNNING,
    NM_SAVING,
} nm_claim_stage;

// A counted object.
typedef struct nm_claim {
    nm_job job;
    nm_claim_stage stage;
    nm_stem token; // tells this attempt from all others
    const nm_letter *letter;
    nm_delivery delivery;
    nm_job_ticket ticket;
    json_t *body;
    uint64_t renewal_due, check_due;
    bool is_alone, is_checking;
    atomic_bool is_cancelled, is_lost; // the second, when another worker has taken over or the caller has left
    int64_t step;                      // of progress
    TAILQ_ENTRY(nm_claim) link;

    const nm_shared_order *order; // this and the rest are set by the errand that takes it
    const nm_output *request;
    nm_error damage; // why there is no request
    nm_standing standing;
    int64_t revision;
    bool has_successor;
} nm_claim;

static inline bool nm_is_call(const nm_claim *claim) {
    return claim->ticket.level.rank == NM_CALL_RANK;
}

// A level that this worker may serve.
typedef struct nm_feed {
    nm_level level;
    enum { NM_UNASKED, NM_ASKED, NM_AWAITED, NM_RESTING } state;
    uint64_t due; // when it counts as unasked again
} nm_feed;

typedef struct nm_claims {
    TAILQ_HEAD(, nm_claim) all;
    nm_feed *feeds; // in the order of their turn
    int feed_count;
    uint64_t listing_due;
    nm_job_ticket last_ended; // of a batch that has more rows
    int passes_left;
    int64_t finished;
    atomic_int held_up; // outcomes that NATS has refused or not received so far

    pthread_mutex_t mutex; // for the next, which errands use
    nm_lru rounds;         // of the batches that ran last
} nm_claims;

// --- pulls.c

void nm_find_levels(nm_cluster *cluster);
void nm_add_level(nm_cluster *cluster, const char *name);
// Asks for tickets, if there is room.
void nm_seek(nm_cluster *cluster);
void nm_receive_ticket(nm_cluster *cluster, const nm_letter *letter);
// The server's word that a pull has ended.
void nm_receive_pull_status(nm_cluster *cluster, const nm_letter *letter);
void nm_pulls_tick(nm_cluster *cluster);

// --- claims.c

bool nm_has_room(nm_cluster *cluster, bool for_call);
// Whether the next ticket of one of the level's batches is yet to be issued here.
bool nm_owes_ticket(const nm_cluster *cluster, const nm_level *level);
void nm_begin_claim(nm_cluster *cluster, const nm_letter *letter);
void nm_end_claim(nm_cluster *cluster, nm_claim *claim);
// Has the ticket delivered again after this long.
void nm_hand_back(nm_cluster *cluster, const nm_letter *letter, int milliseconds);
void nm_claims_drain(void *self);
void nm_claims_release(nm_claims *claims);
int nm_count_running(const nm_cluster *cluster);
json_t *nm_describe_progress(const nm_cluster *cluster);

const nm_job *nm_cluster_claim(void *self, bool takes_call);
const nm_output *nm_cluster_request(void *self, const char *id, nm_error *error);
void nm_cluster_advance(void *self, const char *id, const nm_progress *progress);
void nm_cluster_finish(void *self, const char *id, const nm_outcome *outcome);

// The first member of an errand that concerns a claim.
typedef struct nm_claim_errand {
    nm_errand errand;
    nm_claim *claim;
} nm_claim_errand;

nm_destructor nm_destroy_claim_errand;

// --- leases.c

void nm_leases_tick(nm_cluster *cluster);
void nm_receive_alert(nm_cluster *cluster, const nm_letter *letter);
// Another worker asks whether a claim is still alive.
void nm_receive_question(nm_cluster *cluster, const nm_letter *letter);
// Not for the loop. This sets `is_cancelled` and `is_lost`.
NM_CHECKED bool nm_check_claim(nm_trip *trip, nm_claim *claim);
bool nm_acknowledge(nm_trip *trip, const nm_claim *claim);

// --- taking.c

typedef enum nm_taken { NM_TAKEN, NM_LET_GO, NM_SUSPECT } nm_taken;
// Not for the loop.
NM_CHECKED bool nm_take(nm_trip *trip, nm_cluster *cluster, nm_claim *claim, nm_taken *taken);

// --- saving.c

const void *nm_cluster_pack(void *self, const nm_answer *answer);
// Ends the claim once its outcome is stored.
void nm_save(nm_cluster *cluster, nm_claim *claim, const nm_outcome *outcome);
