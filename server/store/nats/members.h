// Who is in the cluster. Each member reports to the front ends once a second, and sooner when its jobs progress. The
// list is for people to look at: whose job is whose is settled by leases and revisions alone. For the loop.
#pragma once

#include "server/store/nats/follower.h"

typedef struct nm_members {
    nm_lru reports; // the latest of each, by id, the oldest first
    uint64_t started, reported;
    bool has_news;
} nm_members;

// Reports, and on a front end asks all others to.
void nm_members_greet(nm_cluster *cluster);
void nm_members_report(nm_cluster *cluster, bool is_leaving);
void nm_members_tick(nm_cluster *cluster);
void nm_receive_report(nm_cluster *cluster, const nm_letter *letter);

// How many of this release's jobs can run at once.
int nm_count_workers(const nm_cluster *cluster);
json_t *nm_describe_members(void *self);
