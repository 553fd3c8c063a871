// The stages of a claim.
#include "server/store/nats/cluster.h"

#include <string.h>

enum { MOST_PASSES = 4, AGAIN_MILLISECONDS = 500, MOST_UNSAVED = 8 };

#define EACH_CLAIM(claim, cluster)                                                                                     \
    for (nm_claim * (claim) = TAILQ_FIRST(&(cluster)->claims.all); (claim); (claim) = TAILQ_NEXT(claim, link))

static void destroy_claim(void *block) {
    nm_claim *claim = block;
    nm_release(claim->letter);
    json_decref(claim->body);
    nm_release(claim->order);
    nm_release(claim->request);
}

void nm_destroy_claim_errand(void *block) {
    nm_release(((nm_claim_errand *)block)->claim);
}

typedef struct census {
    int at_work[2]; // jobs, and calls
    int unsaved;
    nm_claim *suspect;
} census;

static census count_claims(const nm_cluster *cluster) {
    census found = {0};
    EACH_CLAIM(claim, cluster) {
        found.unsaved += claim->stage == NM_SAVING;
        found.at_work[nm_is_call(claim)] += claim->stage != NM_SAVING;
        if (claim->stage != NM_SAVING && (claim->is_alone || claim->stage == NM_WAITS_ALONE))
            found.suspect = claim;
    }
    return found;
}

bool nm_has_room(nm_cluster *cluster, bool for_call) {
    census found = count_claims(cluster);
    int workers = cluster->options.workers;
    return !cluster->link.is_draining && (for_call || !found.suspect) && found.at_work[for_call] < workers &&
           found.unsaved < workers + MOST_UNSAVED;
}

bool nm_owes_ticket(const nm_cluster *cluster, const nm_level *level) {
    EACH_CLAIM(claim, cluster) {
        if (claim->stage == NM_TAKING && claim->ticket.row && strcmp(claim->ticket.level.name, level->name) == 0)
            return true;
    }
    return false;
}

void nm_hand_back(nm_cluster *cluster, const nm_letter *letter, int milliseconds) {
    nm_send_later(cluster, letter->reply,
                  milliseconds ? nm_subject_of("-NAK {\"delay\":%d000000}", milliseconds).text : "-NAK", NULL);
}

static void give_back(nm_cluster *cluster, nm_claim *claim) {
    claim->stage = NM_SAVING;
    nm_save(cluster, claim, &(nm_outcome){.error = &(nm_error){NM_CANCELLED}});
}

typedef struct taking {
    nm_claim_errand base;
    bool passes;
    nm_taken taken;
} taking;

static bool take(nm_errand *errand) {
    taking *self = (taking *)errand;
    nm_claim *claim = self->base.claim;
    self->taken = NM_LET_GO;
    if (self->passes)
        return nm_ticket_issue(&errand->trip, &claim->ticket, claim->delivery.sequence, NULL) &&
               nm_acknowledge(&errand->trip, claim);
    return nm_take(&errand->trip, errand->cluster, claim, &self->taken);
}

static void review(nm_cluster *cluster);

static void note_taken(nm_errand *errand) {
    const taking *self = (taking *)errand;
    nm_cluster *cluster = errand->cluster;
    nm_claim *claim = self->base.claim;
    bool has_failed = errand->trip.error.code != NM_OK;
    if (!has_failed && self->taken == NM_TAKEN) {
        claim->stage = NM_READY;
        if (cluster->link.is_draining)
            give_back(cluster, claim);
        nm_seek(cluster);
    } else if (!has_failed && self->taken == NM_SUSPECT && !count_claims(cluster).suspect &&
               !cluster->link.is_draining) {
        claim->stage = NM_WAITS_ALONE;
        review(cluster);
    } else {
        if (has_failed || self->taken == NM_SUSPECT)
            nm_hand_back(cluster, claim->letter, AGAIN_MILLISECONDS);
        nm_end_claim(cluster, claim);
    }
}

static bool post_taking(nm_cluster *cluster, nm_claim *claim, bool passes) {
    taking *self = nm_errand_new(cluster, (nm_errand_type){sizeof *self, take, note_taken, nm_destroy_claim_errand});
    NM_TRY(self);
    self->base.claim = nm_retain(claim);
    self->passes = passes;
    claim->stage = NM_TAKING;
    nm_post(self, NM_LENGTHY);
    return true;
}

// After any change that may have made room.
static void review(nm_cluster *cluster) {
    census found = count_claims(cluster);
    if (found.suspect && found.suspect->stage == NM_WAITS_ALONE && found.at_work[false] == 1 && found.unsaved == 0) {
        found.suspect->is_alone = true;
        post_taking(cluster, found.suspect, false);
    }
    nm_seek(cluster);
}

void nm_end_claim(nm_cluster *cluster, nm_claim *claim) {
    TAILQ_REMOVE(&cluster->claims.all, claim, link);
    nm_release(claim);
    review(cluster);
}

static int count_at_work(const nm_cluster *cluster, const nm_stem *stem) {
    int count = 0;
    EACH_CLAIM(claim, cluster) {
        count += claim->stage != NM_SAVING && strcmp(claim->ticket.stem.text, stem->text) == 0;
    }
    return count;
}

// By turns alone, a batch of long jobs would collect all the workers. So a worker sends a ticket to the back, if that
// batch has more of its room than the one whose job has just ended.
static bool should_pass(const nm_cluster *cluster, const nm_claim *claim) {
    const nm_claims *claims = &cluster->claims;
    return claims->passes_left > 0 && claim->delivery.count == 1 && claim->delivery.behind > 0 &&
           strcmp(claim->ticket.level.name, claims->last_ended.level.name) == 0 &&
           count_at_work(cluster, &claim->ticket.stem) > count_at_work(cluster, &claims->last_ended.stem);
}

void nm_begin_claim(nm_cluster *cluster, const nm_letter *letter) {
    NM_AUTO nm_claim *claim = nm_alloc_object(cluster->heap, sizeof *claim, destroy_claim);
    if (!claim)
        return;
    claim->token = nm_stem_random();
    claim->letter = nm_retain(letter);
    claim->delivery = nm_delivery_of(letter);
    claim->body = json_loadb(letter->bytes, letter->size, 0, NULL);
    claim->ticket = nm_read_ticket(claim->body);
    claim->renewal_due = claim->check_due =
        nm_cluster_now(cluster) + (uint64_t)claim->ticket.level.lease_milliseconds / 3;
    bool passes = should_pass(cluster, claim);
    if (!nm_is_call(claim))
        cluster->claims.passes_left = passes ? cluster->claims.passes_left - 1 : 0;
    if (claim->body && post_taking(cluster, claim, passes)) {
        TAILQ_INSERT_TAIL(&cluster->claims.all, claim, link);
        claim = NULL;
    }
}

static nm_claim *find_running(const nm_cluster *cluster, const char *id) {
    EACH_CLAIM(claim, cluster) {
        if (claim->stage == NM_RUNNING && strcmp(claim->job.id.text, id) == 0)
            return claim;
    }
    return NULL;
}

// A claim that was lost may still be stopping when the same job comes here again.
const nm_job *nm_cluster_claim(void *self, bool takes_call) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    EACH_CLAIM(claim, cluster) {
        if (claim->stage == NM_READY && nm_is_call(claim) == takes_call && !find_running(cluster, claim->job.id.text)) {
            claim->stage = NM_RUNNING;
            cluster->members.has_news = true;
            return nm_retain(&claim->job);
        }
    }
    return NULL;
}

const nm_output *nm_cluster_request(void *self, const char *id, nm_error *error) {
    const nm_claim *claim = find_running(NM_CLUSTER_OF(self, jobs), id);
    *error = claim->damage;
    return nm_retain(claim->request);
}

void nm_cluster_advance(void *self, const char *id, const nm_progress *progress) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    nm_claim *claim = find_running(cluster, id);
    if (!claim || nm_is_call(claim) || nm_progress_equals(progress, &claim->job.progress))
        return;
    claim->job.progress = *progress;
    claim->step++;
    cluster->members.has_news = true;
}

void nm_cluster_finish(void *self, const char *id, const nm_outcome *outcome) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    nm_claim *claim = find_running(cluster, id);
    if (!claim)
        return;
    claim->stage = NM_SAVING;
    cluster->members.has_news = true;
    if (claim->has_successor) {
        cluster->claims.last_ended = claim->ticket;
        cluster->claims.passes_left = MOST_PASSES;
    }
    nm_save(cluster, claim, outcome);
    review(cluster);
}

void nm_claims_drain(void *self) {
    nm_cluster *cluster = self;
    cluster->link.is_draining = cluster->members.has_news = true;
    for (nm_claim *claim = TAILQ_FIRST(&cluster->claims.all), *next; claim; claim = next) {
        next = TAILQ_NEXT(claim, link);
        if (claim->stage == NM_READY) {
            give_back(cluster, claim);
        } else if (claim->stage == NM_WAITS_ALONE) {
            nm_hand_back(cluster, claim->letter, 0);
            nm_end_claim(cluster, claim);
        }
    }
}

void nm_claims_release(nm_claims *claims) {
    nm_release(claims->feeds);
    nm_lru_release(&claims->rounds);
}

int nm_count_running(const nm_cluster *cluster) {
    int count = 0;
    EACH_CLAIM(claim, cluster) {
        count += claim->stage == NM_RUNNING;
    }
    return count;
}

json_t *nm_describe_progress(const nm_cluster *cluster) {
    json_t *jobs = json_array();
    EACH_CLAIM(claim, cluster) {
        const nm_progress *progress = &claim->job.progress;
        if (claim->stage == NM_RUNNING && claim->step > 0)
            json_array_append_new(jobs,
                                  json_pack("{ss sI si sI sf ss ss}", "id", claim->job.id.text, "since",
                                            (json_int_t)claim->standing.since, "crashes", claim->standing.crashes,
                                            "step", (json_int_t)claim->step, "progress", (double)progress->fraction,
                                            "group", progress->group, "node", progress->node));
    }
    return jobs;
}
