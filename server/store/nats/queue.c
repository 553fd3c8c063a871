#include "server/store/nats/queue.h"

#include "proto/json_dump.h"

#include "server/version.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WAITING_PULLS = 16384 };

// Reads three numbers, with any one character between them.
static void read_three(const char *text, int numbers[3]) {
    for (int i = 0; i < 3; i++) {
        char *end = NULL;
        long number = strtol(text, &end, 10);
        numbers[i] = (int)NM_CLAMP(number, 0, INT32_MAX);
        text = end + (*end != '\0');
    }
}

int nm_release_number(const char *version) {
    int parts[3];
    read_three(version, parts);
    return (parts[0] * 1000 + parts[1]) * 1000 + parts[2];
}

static nm_level level_of(int release, int rank, int lease_milliseconds) {
    nm_level level = {"", release, rank, lease_milliseconds};
    snprintf(level.name, sizeof level.name, "%d_%d_%d", release, rank, lease_milliseconds);
    return level;
}

nm_level nm_own_level(const nm_link *link, int rank) {
    return level_of(nm_release_number(NM_VERSION), rank, (int)(link->options.lease_seconds * 1e3));
}

nm_level nm_level_named(const char *name) {
    int parts[3];
    read_three(name, parts);
    nm_level level = level_of(parts[0], parts[1], parts[2]);
    return strcmp(level.name, name) == 0 ? level : (nm_level){0};
}

// Workers count a job's crashes in its entry, so the consumer delivers without limit.
bool nm_level_open(nm_trip *trip, const nm_level *level) {
    nm_subject stream = nm_stream_name(trip->link, NM_QUEUE);
    nm_subject tickets = nm_stream_subject(trip->link, NM_QUEUE, nm_subject_of("%s.*", level->name).text);
    json_t *body = json_pack("{ss s{ss ss ss sI si si si}}", "stream_name", stream.text, "config", "durable_name",
                             level->name, "filter_subject", tickets.text, "ack_policy", "explicit", "ack_wait",
                             (json_int_t)level->lease_milliseconds * 1000000, "max_deliver", -1, "max_ack_pending", -1,
                             "max_waiting", MOST_WAITING_PULLS);
    return nm_jetstream_do(trip, nm_subject_of("CONSUMER.DURABLE.CREATE.%s.%s", stream.text, level->name), body) &&
           nm_link_send(
               trip, (nm_message){nm_subject_for_workers(trip->link, "level").text, level->name, strlen(level->name)});
}

json_t *nm_list_levels(nm_trip *trip) {
    nm_subject call = nm_subject_of("CONSUMER.NAMES.%s", nm_stream_name(trip->link, NM_QUEUE).text);
    json_auto_t *names = json_array();
    for (;;) {
        json_auto_t *page =
            nm_jetstream_ask(trip, call, json_pack("{sI}", "offset", (json_int_t)json_array_size(names)));
        NM_TRY(page);
        if (json_array_size(json_object_get(page, "consumers")) == 0 ||
            json_array_extend(names, json_object_get(page, "consumers")) != 0 ||
            (int64_t)json_array_size(names) >= nm_stored_integer(page, "total"))
            return nm_trip_allocated(trip, names) ? json_incref(names) : NULL;
    }
}

nm_subject nm_ticket_key(const nm_job_ticket *ticket) {
    return nm_subject_of("%s.%s", ticket->level.name, ticket->stem.text);
}

bool nm_ticket_issue(nm_trip *trip, const nm_job_ticket *ticket, int64_t issue, json_t *more) {
    json_auto_t *json = json_pack("{ss ss si si}", "level", ticket->level.name, "stem", ticket->stem.text, "round",
                                  ticket->round, "row", ticket->row);
    char *text = !more || json_object_update_new(json, more) == 0 ? nm_dump_json(json, JSON_COMPACT) : NULL;
    NM_TRY(nm_trip_allocated(trip, text));
    nm_subject id = nm_subject_of("%s.%d.%d.%" PRId64, ticket->stem.text, ticket->round, ticket->row, issue);
    bool is_stored = nm_stream_append(
        trip, NM_QUEUE,
        (nm_message){nm_ticket_key(ticket).text, text, strlen(text), .header = "Nats-Msg-Id", .value = id.text});
    free(text);
    return is_stored;
}

nm_job_ticket nm_read_ticket(const json_t *json) {
    return (nm_job_ticket){nm_level_named(nm_stored_text(json, "level")), nm_stem_of(nm_stored_text(json, "stem")),
                           (int)nm_stored_integer(json, "round"), (int)nm_stored_integer(json, "row")};
}

nm_subject nm_subject_for_workers(const nm_link *link, const char *topic) {
    return nm_subject_of("%s.workers.%s", link->options.cluster, topic);
}

nm_subject nm_subject_for_front_ends(const nm_link *link, const char *topic) {
    return nm_subject_of("%s.front_ends.%s", link->options.cluster, topic);
}

nm_subject nm_subject_for_member(const nm_stem *member, const char *topic) {
    return nm_subject_of("_INBOX.%s.%s", member->text, topic);
}

void nm_alert_workers(nm_link *link, const nm_stem *stem) {
    nm_link_send(&(nm_trip){link},
                 (nm_message){nm_subject_for_workers(link, "alert").text, stem->text, strlen(stem->text)});
}
