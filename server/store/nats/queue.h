// The work queue. A ticket says only that a job may be ready: the bucket decides, so a spare one does no harm.
#pragma once

#include "server/store/nats/jetstream.h"

// Ranks are priorities from zero up, and above them one for calls.
enum { NM_CALL_RANK = 2 * NM_TOP_PRIORITY + 1, NM_MOST_WIDTH = 64 };

// The tickets of one rank that one release has checked, and their pull consumer. The name holds all the rest, so a
// worker knows from a list of consumers which it may serve, and in what order.
typedef struct nm_level {
    char name[40];
    int release, rank, lease_milliseconds;
} nm_level;

// Of a version such as 1.2.3; later is higher.
int nm_release_number(const char *version);
nm_level nm_own_level(const nm_link *link, int rank);
// Its lease is zero if this is no level's name.
nm_level nm_level_named(const char *name);

// Makes its consumer, unless that is there, and tells the workers.
NM_CHECKED bool nm_level_open(nm_trip *trip, const nm_level *level);
// An array of names.
json_t *nm_list_levels(nm_trip *trip);

typedef struct nm_job_ticket {
    nm_level level;
    nm_stem stem; // of an order, or of a call
    int round, row;
} nm_job_ticket;

// All of an order's tickets at one level lie under this key.
nm_subject nm_ticket_key(const nm_job_ticket *ticket);
// The same issue of a ticket is stored once, if it is repeated within two minutes. Takes `more`, an object or NULL.
NM_CHECKED bool nm_ticket_issue(nm_trip *trip, const nm_job_ticket *ticket, int64_t issue, json_t *more);
nm_job_ticket nm_read_ticket(const json_t *json);

// Subjects outside any stream.
nm_subject nm_subject_for_workers(const nm_link *link, const char *topic);
nm_subject nm_subject_for_front_ends(const nm_link *link, const char *topic);
nm_subject nm_subject_for_member(const nm_stem *member, const char *topic);
// Has the workers that run jobs of this order, or this call, see whether they are still wanted. They do so now and
// then in any case, so the message may be lost.
void nm_alert_workers(nm_link *link, const nm_stem *stem);
