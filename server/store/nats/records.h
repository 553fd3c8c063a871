// Graphs and assets. Each has an entry, record.ID, that names its bytes. A front end mirrors those entries, and every
// process keeps the records that it has used, within a budget. Any thread may call, unless said otherwise.
#pragma once

#include "server/store/nats/mirror.h"

typedef struct nm_records {
    pthread_mutex_t mutex;
    nm_lru shelves; // what the entries say, by id
    nm_lru uses;    // how many stored graphs and unfinished orders need each record, and how many records each berth
    nm_lru cache;
    nm_library_status status;
} nm_records;

extern const nm_library_table nm_cluster_library;

// Not for the loop. `record` stays NULL if there is none.
NM_CHECKED bool nm_find_record(nm_trip *trip, nm_cluster *cluster, nm_record_name name, const nm_record **record);

// --- shelves.c

nm_subject nm_record_key(const char *id);
// With the first members of a record: what a list shows.
void nm_read_record(nm_record *record, const json_t *value);

// These four are for the loop. Counting fails only upwards, when the machine is out of memory.
NM_CHECKED bool nm_records_apply(nm_cluster *cluster, const nm_update *update);
bool nm_count_uses(nm_cluster *cluster, const nm_id *ids, int count, int change);
void nm_forget_record(nm_cluster *cluster, const char *id);
void nm_records_clear(nm_cluster *cluster);

bool nm_is_used(nm_cluster *cluster, const char *name);
void nm_list_shelves(void *self, nm_record_kind kind, nm_page *page);
nm_library_status nm_report_shelves(void *self);

// From the cache, unless the mirror says that it has gone; or NULL. A worker has no mirror, so it trusts its cache only
// for jobs, whose records cannot go.
const nm_record *nm_record_at_hand(nm_cluster *cluster, nm_record_name name);
// From the cache, if it is the upload of that moment; or NULL.
const nm_record *nm_cached_record(nm_cluster *cluster, const char *id, double created);
void nm_cache_record(nm_cluster *cluster, const nm_record *record);
