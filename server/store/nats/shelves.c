// What a process knows of graphs and assets without asking.
#include "core/base/text.h"
#include "server/store/nats/cluster.h"

#include <string.h>

// A counted object. Its record has no bytes.
typedef struct shelf {
    nm_record record;
    nm_id berth;
    nm_id *needs;
    int need_count;
} shelf;

static void destroy_shelf(void *block) {
    shelf *self = block;
    nm_release(self->record.name);
    nm_release(self->needs);
}

nm_subject nm_record_key(const char *id) {
    return nm_subject_of("record.%s", id);
}

void nm_read_record(nm_record *record, const json_t *value) {
    bool is_graph = strcmp(nm_stored_text(value, "kind"), nm_record_kind_names[NM_GRAPH_RECORD]) == 0;
    nm_text_copy(record->id.text, sizeof record->id.text, nm_stored_text(value, "id"));
    record->kind = is_graph ? NM_GRAPH_RECORD : NM_ASSET_RECORD;
    record->created = nm_stored_number(value, "at");
    record->bytes = (size_t)nm_stored_integer(value, "bytes");
    record->content.size = nm_cargo_size(json_object_get(value, "content"));
    record->deleted = nm_stored_flag(value, "deleted");
}

static void *find(const nm_lru *table, const char *key) {
    const nm_lru_entry *entry = nm_lru_find(table, key);
    return entry ? entry->value : NULL;
}

static void drop(nm_lru *table, const char *key) {
    nm_lru_entry *entry = nm_lru_find(table, key);
    if (entry)
        nm_lru_remove(table, entry);
}

static bool count_uses(nm_cluster *cluster, const nm_id *ids, int count, int change) {
    nm_lru *uses = &cluster->records.uses;
    for (int i = 0; i < count; i++) {
        NM_AUTO int *users = nm_retain(find(uses, ids[i].text));
        if (!users)
            NM_TRY(change > 0 && (users = NM_NEW_ZEROED(cluster->heap, int, 1)) &&
                   nm_lru_add(cluster->heap, uses, ids[i].text, users, 0));
        if ((*users += change) == 0)
            drop(uses, ids[i].text);
    }
    return true;
}

bool nm_count_uses(nm_cluster *cluster, const nm_id *ids, int count, int change) {
    pthread_mutex_lock(&cluster->records.mutex);
    bool is_counted = count_uses(cluster, ids, count, change);
    pthread_mutex_unlock(&cluster->records.mutex);
    return is_counted;
}

bool nm_is_used(nm_cluster *cluster, const char *name) {
    pthread_mutex_lock(&cluster->records.mutex);
    bool is_used = find(&cluster->records.uses, name) != NULL;
    pthread_mutex_unlock(&cluster->records.mutex);
    return is_used;
}

static bool count_shelf(nm_cluster *cluster, const shelf *self, int change) {
    nm_library_status *status = &cluster->records.status;
    bool is_listed = !self->record.deleted;
    status->counts[self->record.kind] += change * is_listed;
    status->bytes += is_listed ? (size_t)change * self->record.bytes : 0;
    return count_uses(cluster, &self->berth, 1, change) &&
           count_uses(cluster, self->needs, is_listed ? self->need_count : 0, change);
}

static void unshelve(nm_cluster *cluster, const char *id) {
    const shelf *old = find(&cluster->records.shelves, id);
    if (old)
        count_shelf(cluster, old, -1);
    drop(&cluster->records.shelves, id);
}

bool nm_records_apply(nm_cluster *cluster, const nm_update *update) {
    nm_records *records = &cluster->records;
    const json_t *value = update->entry.value;
    NM_AUTO shelf *self = nm_alloc_object(cluster->heap, sizeof *self, destroy_shelf);
    NM_TRY(self && (self->needs = nm_read_needs(cluster->heap, value, &self->need_count)));
    nm_record *record = &self->record;
    nm_read_record(record, value);
    nm_text_copy(self->berth.text, sizeof self->berth.text, nm_stored_text(value, "berth"));
    NM_TRY(record->kind != NM_GRAPH_RECORD ||
           (record->name = nm_string_new(cluster->heap, nm_stored_text(value, "name"))));

    pthread_mutex_lock(&records->mutex);
    unshelve(cluster, record->id.text);
    if (record->deleted)
        drop(&records->cache, record->id.text);
    nm_lru_entry *entry = nm_lru_add(cluster->heap, &records->shelves, record->id.text, self, 0);
    if (entry)
        entry->serial = update->entry.revision; // so that a page's cursor holds on every front end
    bool is_shelved = entry && count_shelf(cluster, self, 1);
    pthread_mutex_unlock(&records->mutex);
    nm_forget_litter(cluster, record->id.text);
    return is_shelved && (!record->deleted || nm_note_litter(cluster, record->id.text, NM_RECORD_LITTER, update));
}

void nm_forget_record(nm_cluster *cluster, const char *id) {
    pthread_mutex_lock(&cluster->records.mutex);
    unshelve(cluster, id);
    drop(&cluster->records.cache, id);
    pthread_mutex_unlock(&cluster->records.mutex);
}

void nm_records_clear(nm_cluster *cluster) {
    nm_records *records = &cluster->records;
    pthread_mutex_lock(&records->mutex);
    nm_lru_release(&records->shelves);
    nm_lru_release(&records->uses);
    nm_lru_release(&records->cache);
    records->status = (nm_library_status){.budget = cluster->options.library_bytes};
    pthread_mutex_unlock(&records->mutex);
}

void nm_list_shelves(void *self, nm_record_kind kind, nm_page *page) {
    nm_records *records = &NM_CLUSTER_OF(self, library)->records;
    pthread_mutex_lock(&records->mutex);
    nm_page_fill(page, &records->shelves, nm_record_is_listed, &kind);
    pthread_mutex_unlock(&records->mutex);
}

nm_library_status nm_report_shelves(void *self) {
    nm_records *records = &NM_CLUSTER_OF(self, library)->records;
    pthread_mutex_lock(&records->mutex);
    nm_library_status status = records->status;
    pthread_mutex_unlock(&records->mutex);
    return status;
}

// A graph that is deleted may come back under its id, spelt in another way. Zero stands for any moment.
static const nm_record *take_from_cache(nm_records *records, const char *id, double created) {
    nm_lru_entry *entry = nm_lru_find(&records->cache, id);
    NM_TRY(entry && (created == 0 || ((const nm_record *)entry->value)->created == created));
    nm_lru_touch(&records->cache, entry);
    return nm_retain(entry->value);
}

const nm_record *nm_record_at_hand(nm_cluster *cluster, nm_record_name name) {
    nm_records *records = &cluster->records;
    pthread_mutex_lock(&records->mutex);
    const shelf *known = find(&records->shelves, name.id);
    NM_AUTO const nm_record *record = name.is_for_job ? take_from_cache(records, name.id, 0)
                                      : known && !known->record.deleted
                                          ? take_from_cache(records, name.id, known->record.created)
                                          : NULL;
    pthread_mutex_unlock(&records->mutex);
    return record && record->kind == name.kind ? NM_TAKE(record) : NULL;
}

const nm_record *nm_cached_record(nm_cluster *cluster, const char *id, double created) {
    pthread_mutex_lock(&cluster->records.mutex);
    const nm_record *record = take_from_cache(&cluster->records, id, created);
    pthread_mutex_unlock(&cluster->records.mutex);
    return record;
}

// What is in use stays: dropping it would free nothing.
void nm_cache_record(nm_cluster *cluster, const nm_record *record) {
    nm_lru *cache = &cluster->records.cache;
    pthread_mutex_lock(&cluster->records.mutex);
    drop(cache, record->id.text);
    bool is_kept = nm_lru_add(cluster->heap, cache, record->id.text, record, record->bytes) != NULL;
    for (nm_lru_entry *entry = cache->oldest, *newer; is_kept && entry && cache->bytes > cluster->options.library_bytes;
         entry = newer) {
        newer = entry->newer;
        if (!nm_is_shared(entry->value))
            nm_lru_remove(cache, entry);
    }
    pthread_mutex_unlock(&cluster->records.mutex);
}
