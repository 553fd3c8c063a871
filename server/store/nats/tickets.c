// Starting an order's chains of tickets, and starting them again where they are lost.
#include "server/store/nats/cluster.h"

#include <string.h>

typedef struct issuing {
    nm_errand errand;
    nm_stem stem;
    nm_job_ticket *tickets;
    int count;
    int64_t issue;
    bool was_served;
} issuing;

static void destroy_issuing(void *block) {
    nm_release(((issuing *)block)->tickets);
}

// Each row that runs, and the first that waits in each chain.
static bool list_tickets(issuing *self, const nm_tracked *tracked, int number) {
    const nm_round *round = tracked->rounds[number].round;
    bool has_head[NM_MOST_WIDTH] = {0};
    self->stem = tracked->order->stem;
    for (int index = 0; index < tracked->view.total; index++) {
        const nm_row *row = &tracked->rows[index];
        if (row->round != number || row->state >= NM_JOB_SUCCEEDED ||
            (row->state == NM_JOB_QUEUED && has_head[index % round->width]))
            continue;
        has_head[index % round->width] |= row->state == NM_JOB_QUEUED;
        NM_TRY(NM_RESERVE(self->errand.cluster->heap, self->tickets, self->count + 1));
        self->tickets[self->count++] =
            (nm_job_ticket){round->level, self->stem, number, nm_row_at(tracked->order, index)};
    }
    return true;
}

static bool issue(nm_errand *errand) {
    const issuing *self = (issuing *)errand;
    for (int i = 0; i < self->count; i++)
        NM_TRY(nm_ticket_issue(&errand->trip, &self->tickets[i], self->issue, NULL));
    return true;
}

void nm_start_round(nm_cluster *cluster, const nm_tracked *tracked) {
    NM_AUTO issuing *self = nm_errand_new(cluster, (nm_errand_type){sizeof *self, issue, NULL, destroy_issuing});
    if (self && list_tickets(self, tracked, tracked->round_count - 1))
        nm_post(NM_TAKE(self), NM_BRIEF);
}

// Whether the queue holds a ticket of the order, and a consumer that has something to deliver.
static bool check_level(issuing *self, const nm_job_ticket *ticket) {
    nm_trip *trip = &self->errand.trip;
    int64_t sequence = 0;
    NM_TRY(nm_stream_read(trip, NM_QUEUE, nm_ticket_key(ticket).text, &sequence, NULL));
    json_auto_t *info = nm_jetstream_ask(
        trip, nm_subject_of("CONSUMER.INFO.%s.%s", nm_stream_name(trip->link, NM_QUEUE).text, ticket->level.name),
        NULL);
    self->was_served |=
        sequence && nm_stored_integer(info, "num_pending") + nm_stored_integer(info, "num_ack_pending") > 0;
    return info || (trip->refusal > 0 && nm_level_open(trip, &ticket->level));
}

static bool repair(nm_errand *errand) {
    issuing *self = (issuing *)errand;
    for (int i = 0; i < self->count; i++) {
        if (i == 0 || strcmp(self->tickets[i].level.name, self->tickets[i - 1].level.name) != 0)
            NM_TRY(check_level(self, &self->tickets[i]));
    }
    return self->was_served || issue(errand);
}

static void note_repair(nm_errand *errand) {
    const issuing *self = (issuing *)errand;
    nm_cluster *cluster = errand->cluster;
    nm_tracked *tracked = nm_find_tracked(cluster, &self->stem);
    cluster->mirror.chores--;
    if (tracked && self->was_served)
        tracked->check_period = NM_MIN(2 * tracked->check_period, nm_litter_milliseconds(cluster));
    else if (tracked)
        tracked->repairs++;
    if (errand->trip.error.code == NM_OK)
        nm_repair_orders(cluster);
}

// The first repair repeats the issue that the submission would have made, so that the two cannot both count.
static bool check_order(nm_cluster *cluster, nm_tracked *tracked) {
    issuing *self = nm_chore_new(cluster, (nm_errand_type){sizeof *self, repair, note_repair, destroy_issuing});
    NM_TRY(self);
    tracked->check_due = nm_cluster_now(cluster) + tracked->check_period;
    self->issue = tracked->repairs ? -(tracked->view.sequence + tracked->repairs) : 0;
    for (int round = 0; round < tracked->round_count && list_tickets(self, tracked, round); round++) {
    }
    nm_post(self, NM_LENGTHY);
    return true;
}

void nm_repair_orders(nm_cluster *cluster) {
    for (nm_tracked *tracked = TAILQ_FIRST(&cluster->mirror.unfinished); tracked; tracked = TAILQ_NEXT(tracked, link)) {
        if (tracked->check_due <= nm_cluster_now(cluster) &&
            (cluster->mirror.chores >= NM_MOST_CHORES / 2 || !check_order(cluster, tracked)))
            return;
    }
}
