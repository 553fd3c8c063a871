// Asking for tickets, one at a time and from the highest level that has any.
//
// A level that says it has none is left a pull that waits. So a ticket may come when the room has gone, and is then
// handed back at once.
#include "server/store/nats/cluster.h"
#include "server/version.h"

#include <string.h>

enum { WAIT_MILLISECONDS = 2000, ANSWER_MILLISECONDS = 1000, REST_MILLISECONDS = 250, LISTING_MILLISECONDS = 5000 };
enum { STATUS_EMPTY = 404, STATUS_EXPIRED = 408 };

static nm_feed *find_feed(const nm_claims *claims, const char *name, size_t length) {
    for (nm_feed *feed = claims->feeds; feed < claims->feeds + claims->feed_count; feed++) {
        if (strlen(feed->level.name) == length && memcmp(feed->level.name, name, length) == 0)
            return feed;
    }
    return NULL;
}

static bool goes_before(const nm_level *first, const nm_level *second) {
    return first->rank != second->rank ? first->rank > second->rank : first->release < second->release;
}

// What a later release has checked may need nodes that this one lacks, or give other bytes.
void nm_add_level(nm_cluster *cluster, const char *name) {
    nm_claims *claims = &cluster->claims;
    nm_level level = nm_level_named(name);
    if (!level.lease_milliseconds || level.release > nm_release_number(NM_VERSION) ||
        find_feed(claims, name, strlen(name)) || !NM_RESERVE(cluster->heap, claims->feeds, claims->feed_count + 1))
        return;
    int place = claims->feed_count++;
    for (; place > 0 && goes_before(&level, &claims->feeds[place - 1].level); place--)
        claims->feeds[place] = claims->feeds[place - 1];
    claims->feeds[place] = (nm_feed){level};
}

typedef struct listing {
    nm_errand errand;
    json_t *names;
} listing;

static bool list_levels(nm_errand *errand) {
    return (((listing *)errand)->names = nm_list_levels(&errand->trip)) != NULL;
}

static void add_levels(nm_errand *errand) {
    json_auto_t *names = ((listing *)errand)->names;
    for (size_t i = 0; json_is_string(json_array_get(names, i)); i++)
        nm_add_level(errand->cluster, json_string_value(json_array_get(names, i)));
    errand->cluster->claims.listing_due =
        nm_cluster_now(errand->cluster) + (names ? LISTING_MILLISECONDS : REST_MILLISECONDS);
    nm_seek(errand->cluster);
}

void nm_find_levels(nm_cluster *cluster) {
    listing *self = cluster->options.workers
                        ? nm_errand_new(cluster, (nm_errand_type){sizeof *self, list_levels, add_levels})
                        : NULL;
    if (self)
        cluster->claims.listing_due = UINT64_MAX;
    nm_post(self, NM_BRIEF);
}

static void pull(nm_cluster *cluster, nm_feed *feed, bool waits) {
    const char *name = feed->level.name;
    nm_subject next =
        nm_subject_of("$JS.API.CONSUMER.MSG.NEXT.%s.%s", nm_stream_name(&cluster->link, NM_QUEUE).text, name);
    nm_subject body = waits ? nm_subject_of("{\"batch\":1,\"expires\":%d000000}", WAIT_MILLISECONDS)
                            : nm_subject_of("{\"batch\":1,\"no_wait\":true}");
    nm_send_later(cluster, next.text, body.text, nm_subject_for_member(&cluster->id, name).text);
    feed->state = waits ? NM_AWAITED : NM_ASKED;
    feed->due = nm_cluster_now(cluster) + ANSWER_MILLISECONDS + (waits ? WAIT_MILLISECONDS : 0);
}

static bool is_for_calls(const nm_feed *feed) {
    return feed->level.rank == NM_CALL_RANK;
}

// The last level need not say that it is empty, since nothing waits on the answer. Any other would seem so between
// one ticket of a batch and the next.
static void seek(nm_cluster *cluster, bool for_call) {
    nm_feed *end = cluster->claims.feeds + cluster->claims.feed_count;
    for (nm_feed *feed = cluster->claims.feeds; feed < end; feed++) {
        if (is_for_calls(feed) != for_call)
            continue;
        bool is_last = feed + 1 == end || is_for_calls(feed + 1) != for_call;
        if (!is_last && nm_owes_ticket(cluster, &feed->level))
            return;
        if (feed->state == NM_UNASKED)
            pull(cluster, feed, is_last);
        if (feed->state == NM_ASKED)
            return;
    }
}

void nm_seek(nm_cluster *cluster) {
    for (int for_call = 0; for_call < 2 && cluster->claims.feed_count > 0; for_call++) {
        if (nm_has_room(cluster, for_call) && !nm_link_is_troubled(&cluster->link, false, NULL))
            seek(cluster, for_call);
    }
}

void nm_receive_ticket(nm_cluster *cluster, const nm_letter *letter) {
    const char *level = letter->subject + strlen(nm_stream_subject(&cluster->link, NM_QUEUE, "").text);
    nm_feed *feed = find_feed(&cluster->claims, level, strcspn(level, "."));
    if (feed)
        feed->state = NM_UNASKED;
    if (feed && nm_has_room(cluster, is_for_calls(feed)))
        nm_begin_claim(cluster, letter);
    else
        nm_hand_back(cluster, letter, 0);
    nm_seek(cluster);
}

void nm_receive_pull_status(nm_cluster *cluster, const nm_letter *letter) {
    const char *level = strrchr(letter->subject, '.') + 1;
    nm_feed *feed = find_feed(&cluster->claims, level, strlen(level));
    if (!feed)
        return;
    if (letter->status != STATUS_EMPTY && letter->status != STATUS_EXPIRED)
        *feed = (nm_feed){feed->level, NM_RESTING, nm_cluster_now(cluster) + REST_MILLISECONDS};
    else if (feed->state == NM_ASKED && nm_has_room(cluster, is_for_calls(feed)))
        pull(cluster, feed, true);
    else
        feed->state = NM_UNASKED;
    nm_seek(cluster);
}

void nm_pulls_tick(nm_cluster *cluster) {
    nm_claims *claims = &cluster->claims;
    uint64_t now = nm_cluster_now(cluster);
    for (int i = 0; i < claims->feed_count; i++) {
        nm_feed *feed = &claims->feeds[i];
        // One that does not answer must not keep the levels below it waiting.
        if (feed->state == NM_ASKED && now >= feed->due)
            *feed = (nm_feed){feed->level, NM_RESTING, now + ANSWER_MILLISECONDS};
        else if (now >= feed->due)
            feed->state = NM_UNASKED;
    }
    if (now >= claims->listing_due && !cluster->link.is_draining && !nm_link_is_troubled(&cluster->link, true, NULL))
        nm_find_levels(cluster);
    nm_seek(cluster);
}
