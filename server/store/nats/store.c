// Opening and closing, the timer, and where each letter goes.
#include "server/store/nats/cluster.h"

#include <stdlib.h>
#include <string.h>

enum { TICK_MILLISECONDS = 100, START_MILLISECONDS = 15000, TRANSFERS_AT_ONCE = 32 };

typedef struct arrival {
    nm_errand errand;
    const nm_letter *letter;
} arrival;

static void report_now(nm_cluster *cluster, const nm_letter *letter) {
    (void)letter;
    nm_members_report(cluster, false);
}

static void learn_level(nm_cluster *cluster, const nm_letter *letter) {
    nm_add_level(cluster, letter->bytes);
    nm_seek(cluster);
}

static void dispatch(nm_errand *errand) {
    static const struct {
        const char *topic;
        void (*receive)(nm_cluster *cluster, const nm_letter *letter);
    } topics[] = {{"report", nm_receive_report},
                  {"hello", report_now},
                  {"level", learn_level},
                  {"alert", nm_receive_alert},
                  {"holds", nm_receive_question}};
    nm_cluster *cluster = errand->cluster;
    NM_AUTO const nm_letter *letter = ((arrival *)errand)->letter;
    nm_subject tickets = nm_stream_subject(&cluster->link, NM_QUEUE, "");
    void (*receive)(nm_cluster *, const nm_letter *) = letter->status ? nm_receive_pull_status : nm_receive_answer;
    if (strncmp(letter->subject, tickets.text, strlen(tickets.text)) == 0)
        receive = nm_receive_ticket;
    for (int i = 0; i < NM_COUNT_OF(topics); i++) {
        if (strcmp(strrchr(letter->subject, '.') + 1, topics[i].topic) == 0)
            receive = topics[i].receive;
    }
    receive(cluster, letter);
}

static void receive(void *cluster, const nm_letter *letter) {
    arrival *self = nm_errand_new(cluster, (nm_errand_type){sizeof *self, .done = dispatch});
    if (self)
        self->letter = nm_retain(letter);
    nm_post(self, NM_AT_ONCE);
}

// Unlike the tick below, this goes on while the process drains.
static void tend(uv_timer_t *timer) {
    nm_cluster *cluster = timer->data;
    nm_leases_tick(cluster);
    nm_pulls_tick(cluster);
    nm_members_tick(cluster);
    nm_calls_tick(cluster);
}

// So that health tells of full storage before a client meets it, and of room once there is some.
static bool probe(nm_errand *errand) {
    return nm_probe_room(&errand->trip);
}

static void end_probe(nm_errand *errand) {
    errand->cluster->is_probing = false;
}

static void tick(void *self) {
    nm_cluster *cluster = self;
    nm_apply_retention(cluster);
    nm_repair_orders(cluster);
    nm_sweep_litter(cluster);
    bool is_of_use = cluster->options.has_clients || nm_link_is_troubled(&cluster->link, false, NULL);
    if (cluster->is_probing || !is_of_use || cluster->claims.held_up > 0 ||
        nm_link_is_troubled(&cluster->link, true, NULL))
        return;
    nm_errand *errand = nm_errand_new(cluster, (nm_errand_type){sizeof *errand, probe, end_probe});
    cluster->is_probing = errand != NULL;
    nm_post(errand, NM_BRIEF);
}

static bool is_starting(void *self) {
    const nm_cluster *cluster = self;
    return !cluster->follower.has_tried && nm_cluster_now(cluster) < cluster->members.started + START_MILLISECONDS;
}

static bool is_busy(void *self) {
    nm_cluster *cluster = self;
    return cluster->errands.unfinished > cluster->claims.held_up || cluster->calls.count > 0;
}

// The last messages leave, and then whatever waits for NATS fails.
static void stop(void *self) {
    nm_cluster *cluster = self;
    nm_claims_drain(cluster);
    nm_cluster_abandon(cluster, NULL);
    nm_members_report(cluster, true);
    nm_errands_stop(&cluster->errands, NM_IN_TURN);
    nm_link_interrupt(&cluster->link);
    nm_follower_stop(cluster);
    nm_errands_stop(&cluster->errands, NM_BRIEF);
    nm_errands_stop(&cluster->errands, NM_LENGTHY);
    nm_link_close(&cluster->link);
    nm_errands_deliver(&cluster->errands);
}

static void close_store(void *self) {
    nm_cluster *cluster = self;
    nm_mirror_clear(cluster);
    nm_records_clear(cluster);
    nm_claims_release(&cluster->claims);
    nm_lru_release(&cluster->members.reports);
    nm_lru_release(&cluster->calls);
    free(cluster);
}

static const nm_store_table store_table = {
    .tick = tick,
    .is_busy = is_busy,
    .stop = stop,
    .close = close_store,
    .catch_up = nm_cluster_catch_up,
    .call = nm_cluster_call,
    .abandon = nm_cluster_abandon,
    .is_starting = is_starting,
    .drain = nm_claims_drain,
    .describe_cluster = nm_describe_members,
};

static const nm_jobs_table jobs_table = {
    .read_error = nm_cluster_read_error,
    .get = nm_cluster_get,
    .get_batch = nm_cluster_get_batch,
    .fetch = nm_cluster_fetch,
    .list = nm_cluster_list,
    .list_batches = nm_cluster_list_batches,
    .list_finished = nm_cluster_list_finished,
    .report = nm_cluster_report,
    .knows_key = nm_cluster_knows_key,
    .submit = nm_cluster_submit,
    .cancel = nm_cluster_cancel,
    .retry = nm_cluster_retry,
    .remove = nm_cluster_delete,
    .claim = nm_cluster_claim,
    .request = nm_cluster_request,
    .advance = nm_cluster_advance,
    .pack = nm_cluster_pack,
    .finish = nm_cluster_finish,
};

static void set_up(nm_cluster *cluster, nm_ctx *ctx, const nm_store_options *options) {
    *cluster = (nm_cluster){{&store_table, &cluster->library, &cluster->jobs},
                            {&jobs_table},
                            {&nm_cluster_library},
                            *options,
                            ctx,
                            nm_stem_random(),
                            {options->cluster, ctx, .receive = receive, .data = cluster},
                            .timer.data = cluster,
                            .records.mutex = PTHREAD_MUTEX_INITIALIZER,
                            .claims.mutex = PTHREAD_MUTEX_INITIALIZER};
    nm_subject *subscription = cluster->link.subscriptions;
    *subscription++ = nm_subject_for_member(&cluster->id, "*");
    if (options->has_clients)
        *subscription++ = nm_subject_for_front_ends(&cluster->link, "*");
    if (options->workers > 0)
        *subscription = nm_subject_for_workers(&cluster->link, "*");
    TAILQ_INIT(&cluster->claims.all);
    nm_mirror_clear(cluster);
    nm_records_clear(cluster);
}

nm_store *nm_cluster_open(nm_ctx *ctx, uv_loop_t *loop, const nm_store_options *options, nm_error *error) {
    static const nm_error exhausted = {NM_OUT_OF_MEMORY, "The machine is out of memory, threads or file descriptors."};
    nm_cluster *cluster = malloc(sizeof *cluster);
    *error = exhausted;
    NM_TRY(cluster);
    set_up(cluster, ctx, options);
    // Each claim has at most one lengthy errand, which may insist for long.
    if (!nm_link_open(&cluster->link, error) ||
        !nm_errands_start(&cluster->errands, loop, TRANSFERS_AT_ONCE + 4 * options->workers)) {
        *error = error->code == NM_OK ? exhausted : *error;
        free(cluster);
        return NULL;
    }
    uv_timer_init(loop, &cluster->timer);
    uv_timer_start(&cluster->timer, tend, TICK_MILLISECONDS, TICK_MILLISECONDS);
    cluster->members.started = nm_cluster_now(cluster);
    if (!nm_follower_start(cluster))
        nm_link_set_outage(&cluster->link, &exhausted);
    return &cluster->base;
}
