#include "server/store/nats/cluster.h"
#include "server/store/nats/readers.h"

#include <stdlib.h>
#include <string.h>

enum { WATCH_MILLISECONDS = 1000, RETRY_MILLISECONDS = 250, AWAIT_MILLISECONDS = 6000 };

bool nm_await_revision(nm_trip *trip, nm_cluster *cluster, int64_t revision) {
    nm_follower *follower = &cluster->follower;
    struct timespec end = nm_deadline_in(AWAIT_MILLISECONDS);
    pthread_mutex_lock(&follower->mutex);
    while (follower->applied < revision && !cluster->link.is_closing &&
           pthread_cond_clockwait(&follower->advanced, &follower->mutex, CLOCK_MONOTONIC, &end) == 0) {
    }
    bool has_come = follower->applied >= revision;
    pthread_mutex_unlock(&follower->mutex);
    return has_come || nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "This server is behind NATS at %s.", trip->link->place);
}

bool nm_await_present(nm_trip *trip, nm_cluster *cluster) {
    int64_t latest = 0;
    return nm_stream_last_sequence(trip, NM_BUCKET, &latest) && nm_await_revision(trip, cluster, latest);
}

static void set_applied(nm_follower *follower, int64_t revision) {
    pthread_mutex_lock(&follower->mutex);
    follower->applied = revision;
    pthread_mutex_unlock(&follower->mutex);
    pthread_cond_broadcast(&follower->advanced);
}

// --- On the loop

static void clear_mirror(nm_errand *errand) {
    nm_cluster *cluster = errand->cluster;
    if (cluster->mirror.is_live)
        cluster->options.observer.lost(cluster->options.observer.data);
    nm_mirror_clear(cluster);
    nm_records_clear(cluster);
    set_applied(&cluster->follower, 0);
}

static void take_part(nm_errand *errand) {
    nm_cluster *cluster = errand->cluster;
    cluster->mirror.is_live = cluster->options.has_clients;
    cluster->follower.has_tried = true;
    nm_link_set_outage(&cluster->link, NULL);
    nm_members_greet(cluster);
    nm_find_levels(cluster);
}

typedef struct handover {
    nm_errand errand;
    nm_update update;
} handover;

static void apply(nm_errand *errand) {
    const nm_update *update = &((handover *)errand)->update;
    if (!nm_mirror_apply(errand->cluster, update))
        errand->cluster->follower.must_start_anew = true;
    set_applied(&errand->cluster->follower, update->entry.revision);
}

static void destroy_handover(void *block) {
    nm_update *update = &((handover *)block)->update;
    nm_entry_release(&update->entry);
    nm_release(update->order);
    nm_release(update->round);
}

// --- On the thread

static bool tell_loop(nm_trip *trip, nm_cluster *cluster, void (*done)(nm_errand *errand)) {
    nm_errand *errand = nm_errand_new(cluster, (nm_errand_type){sizeof *errand, .done = done});
    nm_post(errand, NM_AT_ONCE);
    return nm_trip_allocated(trip, errand);
}

static const char *after(const char *text, const char *start) {
    return text && strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

static void read_key(nm_update *update, const char *key) {
    static const char *const parts[] = {
        [NM_ROUND_KEY] = ".round.", [NM_CANCEL_KEY] = ".cancel.", [NM_JOB_KEY] = ".job."};
    const char *work = after(key, "work.");
    update->key = nm_subject_of("%s", key);
    update->kind = after(key, "record.") ? NM_RECORD_KEY : NM_OTHER_KEY;
    update->stem = nm_stem_of(work ? work : "");
    for (nm_key_kind kind = 0; work && kind < NM_COUNT_OF(parts); kind++) {
        const char *number = after(work + strlen(update->stem.text), parts[kind]);
        if (number) {
            update->kind = kind;
            update->number = (int)strtol(number, NULL, 10);
        }
    }
}

static bool hand_over(nm_trip *trip, nm_cluster *cluster, const nm_letter *letter, int64_t revision) {
    NM_AUTO handover *self = nm_errand_new(cluster, (nm_errand_type){sizeof *self, NULL, apply, destroy_handover});
    NM_TRY(nm_trip_allocated(trip, self));
    nm_update *update = &self->update;
    const char *key = after(letter->subject, nm_stream_subject(trip->link, NM_BUCKET, "").text);
    json_t *value = json_loadb(letter->bytes, letter->size, 0, NULL);
    update->entry = (nm_entry){revision, value};
    read_key(update, key && value ? key : "");
    nm_round_kind kind = update->kind == NM_ROUND_KEY ? nm_round_kind_of(value) : NM_UNKNOWN_ROUND;
    NM_TRY((kind != NM_ORDER && kind != NM_RETRY) || (update->round = nm_read_round(trip, value)));
    NM_TRY(kind != NM_ORDER || (update->order = nm_read_order(trip, &update->stem, value, false)));
    nm_post(NM_TAKE(self), NM_AT_ONCE);
    cluster->follower.handed = revision;
    return true;
}

typedef struct reading {
    nm_cluster *cluster;
    nm_stream_reader reader;
    int64_t latest; // what the bucket is known to have reached
    bool is_current;
} reading;

static bool open_reader(nm_trip *trip, reading *from) {
    json_int_t next = from->cluster->follower.handed + 1;
    return nm_stream_reader_open(trip, &from->reader, NM_BUCKET,
                                 json_pack("{ss sI}", "deliver_policy", "by_start_sequence", "opt_start_seq", next));
}

static bool note_if_current(nm_trip *trip, reading *from) {
    from->cluster->follower.heard = uv_hrtime();
    if (from->is_current || from->cluster->follower.handed < from->latest)
        return true;
    from->is_current = true;
    return tell_loop(trip, from->cluster, take_part);
}

static bool pull(nm_trip *trip, reading *from) {
    nm_follower *follower = &from->cluster->follower;
    int64_t before = follower->handed;
    NM_TRY(nm_stream_reader_ask(trip, &from->reader, NM_READ_AT_ONCE));
    for (int i = 0; i < NM_READ_AT_ONCE; i++) {
        NM_AUTO const nm_letter *letter = NULL;
        NM_TRY(nm_stream_reader_next(trip, &from->reader, &letter));
        if (!letter)
            break;
        NM_TRY(hand_over(trip, from->cluster, letter, nm_delivery_of(letter).sequence) && note_if_current(trip, from));
    }
    // It keeps one pull ahead of the loop. Silence may mean that the consumer's replica is cut off from the others.
    if (follower->handed > before)
        return nm_await_revision(trip, from->cluster, before);
    NM_TRY(follower->handed >= from->latest || nm_stream_has_broken_off(trip));
    return note_if_current(trip, from) && nm_stream_last_sequence(trip, NM_BUCKET, &from->latest);
}

// The marks of deletions are swept up in time, so a mirror that has been away for long may have missed some.
static bool resume_or_start_anew(nm_trip *trip, reading *from, const nm_subject *born) {
    nm_follower *follower = &from->cluster->follower;
    bool was_away = (uv_hrtime() - follower->heard) / 1000000 > nm_litter_milliseconds(from->cluster) / 2;
    bool is_another = strcmp(born->text, follower->born.text) != 0 || from->latest < follower->handed;
    if (!was_away && !is_another && !follower->must_start_anew)
        return true;
    NM_TRY(tell_loop(trip, from->cluster, clear_mirror));
    follower->must_start_anew = false;
    follower->born = *born;
    follower->handed = 0;
    nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "This server is still reading the cluster's state from NATS.");
    nm_link_set_outage(trip->link, &trip->error);
    return true;
}

// These two go on until something fails, and say whether all was well before that.
static bool follow(nm_trip *trip, nm_cluster *cluster, const nm_subject *born) {
    reading from = {cluster};
    bool is_well = nm_open_rank(trip, cluster, NM_TOP_PRIORITY) &&
                   nm_stream_last_sequence(trip, NM_BUCKET, &from.latest) && resume_or_start_anew(trip, &from, born) &&
                   open_reader(trip, &from) && note_if_current(trip, &from);
    while (is_well && !cluster->follower.must_start_anew)
        is_well = pull(trip, &from);
    nm_stream_reader_release(&from.reader);
    return from.is_current || is_well;
}

static bool keep_watch(nm_trip *trip, nm_cluster *cluster) {
    int64_t latest = 0;
    NM_TRY(nm_stream_last_sequence(trip, NM_BUCKET, &latest) && tell_loop(trip, cluster, take_part));
    while (nm_link_pause(trip->link, WATCH_MILLISECONDS) && nm_stream_last_sequence(trip, NM_BUCKET, &latest)) {
    }
    return true;
}

static void *run(void *argument) {
    nm_cluster *cluster = argument;
    for (int pause = 0; nm_link_pause(&cluster->link, pause);) {
        nm_trip trip = {&cluster->link};
        nm_subject born = {0};
        for (int rank = 0; rank <= NM_CALL_RANK; rank++)
            cluster->open_ranks[rank] = false;
        bool was_well = nm_link_connect(&trip) && nm_streams_set_up(&trip, &born) &&
                        (cluster->options.has_clients ? follow(&trip, cluster, &born) : keep_watch(&trip, cluster));
        // One failure is no outage: a lost server or a new leader is mended by the next attempt.
        pause = was_well ? RETRY_MILLISECONDS / 5 : RETRY_MILLISECONDS;
        if (!was_well && !cluster->link.is_closing) {
            cluster->follower.missed = uv_hrtime();
            nm_link_set_outage(&cluster->link, &trip.error);
            if (!nm_awaits_leader(&trip))
                cluster->follower.has_tried = true;
        }
    }
    return NULL;
}

bool nm_follower_start(nm_cluster *cluster) {
    nm_follower *follower = &cluster->follower;
    *follower = (nm_follower){.mutex = PTHREAD_MUTEX_INITIALIZER, .advanced = PTHREAD_COND_INITIALIZER};
    return follower->is_running = pthread_create(&follower->thread, NULL, run, cluster) == 0;
}

void nm_follower_stop(nm_cluster *cluster) {
    if (!cluster->follower.is_running)
        return;
    set_applied(&cluster->follower, cluster->follower.applied);
    pthread_join(cluster->follower.thread, NULL);
}
