// Loading, storing and deleting graphs and assets.
#include "core/base/text.h"
#include "server/store/nats/cluster.h"

#include <stdlib.h>
#include <string.h>

// A client chose it, and it becomes part of a subject.
static bool is_an_id(const char *id) {
    size_t digits = strspn(id, "0123456789abcdef");
    return digits == sizeof(nm_id) - 1 && !id[digits];
}

static bool hold_needs(nm_ctx *heap, nm_record *record, const json_t *value, const nm_holdings *loaded) {
    int count = 0;
    NM_AUTO nm_id *needs = nm_read_needs(heap, value, &count);
    for (int i = 0; i < count; i++) {
        const nm_record *needed = nm_holdings_find(loaded, NM_GRAPH_RECORD, needs[i].text);
        needed = needed ? needed : nm_holdings_find(loaded, NM_ASSET_RECORD, needs[i].text);
        NM_TRY(!needed || nm_holdings_add(heap, &record->needs, needed));
    }
    return needs != NULL;
}

// What it needs must be among the loaded, which it joins.
static bool load(nm_trip *trip, nm_cluster *cluster, const json_t *value, nm_holdings *loaded) {
    NM_AUTO nm_record *record =
        (nm_record *)nm_cached_record(cluster, nm_stored_text(value, "id"), nm_stored_number(value, "at"));
    if (!record) {
        NM_TRY(nm_trip_allocated(trip,
                                 record = nm_record_new(cluster->heap, NM_ASSET_RECORD, &(nm_id){0}, (nm_blob){""})));
        nm_release(NM_TAKE(record->content.bytes));
        nm_read_record(record, value);
        NM_TRY(nm_cargo_fetch(trip, json_object_get(value, "content"), &record->content) &&
               nm_cargo_fetch(trip, json_object_get(value, "summary"), &record->summary));
        NM_TRY(hold_needs(cluster->heap, record, value, loaded) || nm_trip_out_of_memory(trip));
        nm_cache_record(cluster, record);
    }
    return nm_holdings_add(cluster->heap, loaded, record) || nm_trip_out_of_memory(trip);
}

// An entry lists all that its record needs, however indirectly, and each after what that needs in turn.
static bool load_with_needs(nm_trip *trip, nm_cluster *cluster, const json_t *value, nm_holdings *loaded) {
    int count = 0;
    NM_AUTO nm_id *needs = nm_read_needs(cluster->heap, value, &count);
    NM_TRY(nm_trip_allocated(trip, needs));
    for (int i = 0; i < count; i++) {
        NM_AUTO_ENTRY entry = {0};
        NM_TRY(nm_bucket_get(trip, nm_record_key(needs[i].text), &entry));
        NM_TRY(!entry.value || load(trip, cluster, entry.value, loaded));
    }
    return load(trip, cluster, value, loaded);
}

static bool is_named(const nm_entry *entry, nm_record_name name) {
    nm_record stored = {0};
    nm_read_record(&stored, entry->value);
    return entry->value && stored.kind == name.kind && (name.is_for_job || !stored.deleted);
}

bool nm_find_record(nm_trip *trip, nm_cluster *cluster, nm_record_name name, const nm_record **record) {
    if (!is_an_id(name.id) || (*record = nm_record_at_hand(cluster, name)))
        return true;
    NM_AUTO_ENTRY entry = {0};
    NM_TRY(nm_bucket_get(trip, nm_record_key(name.id), &entry));
    if (!is_named(&entry, name) || (*record = nm_cached_record(cluster, name.id, nm_stored_number(entry.value, "at"))))
        return true;
    nm_holdings loaded = {0};
    if (load_with_needs(trip, cluster, entry.value, &loaded))
        *record = nm_retain(nm_holdings_find(&loaded, name.kind, name.id));
    nm_holdings_release(&loaded);
    return *record != NULL;
}

static const nm_record *get(void *self, nm_record_kind kind, const char *id) {
    return nm_record_at_hand(NM_CLUSTER_OF(self, library), (nm_record_name){kind, id});
}

static const nm_record *find(nm_ctx *ctx, void *self, nm_record_name name) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, library);
    nm_trip trip = {&cluster->link};
    const nm_record *record = NULL;
    if (!nm_find_record(&trip, cluster, name, &record))
        nm_fail_with(ctx, &trip.error);
    return record;
}

// A record needs more than any that it needs does.
static int by_need_count(const void *a, const void *b) {
    return (*(const nm_record *const *)a)->needs.count - (*(const nm_record *const *)b)->needs.count;
}

static json_t *describe_needs_in_order(nm_ctx *heap, const nm_holdings *needs) {
    NM_AUTO const nm_record **sorted = NM_NEW(heap, const nm_record *, needs->count);
    NM_TRY(sorted);
    for (int i = 0; i < needs->count; i++)
        sorted[i] = needs->records[i];
    qsort((void *)sorted, (size_t)needs->count, sizeof(const nm_record *), by_need_count);
    return nm_describe_needs(&(nm_holdings){sorted, needs->count});
}

// The draft stays for as long as an entry names its berth, and then takes the blobs with it.
static json_t *send_record(nm_trip *trip, const nm_record *record, nm_berth berth) {
    bool has_blobs = !nm_cargo_is_light(trip->link, NM_BLOBS, NM_MAX(record->content.size, record->summary.size));
    NM_TRY(!has_blobs || nm_mark_round(trip, nm_round_key(&berth.owner, 0), NM_DRAFT, 0));
    json_auto_t *content = nm_cargo_send_blob(trip, berth, record->content);
    json_auto_t *summary = content ? nm_cargo_send_blob(trip, berth, record->summary) : NULL;
    NM_TRY(summary);
    json_t *value = json_pack(
        "{ss ss sf sI ss* ss sO sO so}", "id", record->id.text, "kind", nm_record_kind_names[record->kind], "at",
        record->created, "bytes", (json_int_t)record->bytes, "name", record->name, "berth", berth.owner.text, "content",
        content, "summary", summary, "needs", describe_needs_in_order(trip->link->heap, &record->needs));
    return nm_trip_allocated(trip, value) ? value : NULL;
}

static bool store(nm_trip *trip, nm_cluster *cluster, const nm_record *record) {
    nm_subject key = nm_record_key(record->id.text);
    const nm_berth berth = {NM_BLOBS, nm_stem_random()};
    json_auto_t *value = NULL;
    int64_t revision = 0;
    do {
        NM_AUTO_ENTRY entry = {0};
        NM_TRY(nm_bucket_get(trip, key, &entry));
        if (is_named(&entry, (nm_record_name){record->kind}))
            return nm_await_revision(trip, cluster, entry.revision);
        value = value ? value : send_record(trip, record, berth);
        revision = value ? nm_bucket_put(trip, key, value, entry.revision) : 0;
    } while (nm_was_overtaken(trip));
    if (nm_ran_out_of_room(trip))
        nm_berth_clear(trip, berth);
    NM_TRY(revision && nm_await_revision(trip, cluster, revision));
    nm_cache_record(cluster, record);
    return true;
}

static bool put(nm_ctx *ctx, void *self, const nm_record *record) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, library);
    nm_trip trip = {&cluster->link};
    return nm_library_has_room(ctx, nm_report_shelves(self), record) &&
           (store(&trip, cluster, record) || nm_fail_with(ctx, &trip.error));
}

// It only marks the entry, so work that another front end is accepting at this moment still finds the record.
static nm_removal mark_deleted(nm_trip *trip, nm_cluster *cluster, nm_record_name name) {
    int64_t revision = 0;
    do {
        NM_AUTO_ENTRY entry = {0};
        if (is_an_id(name.id) && !nm_bucket_get(trip, nm_record_key(name.id), &entry))
            return NM_NOT_REMOVED;
        if (!is_named(&entry, name))
            return NM_ABSENT;
        bool is_used = nm_is_used(cluster, name.id);
        if (is_used && name.kind == NM_ASSET_RECORD)
            return NM_IN_USE;
        json_object_set_new(entry.value, "deleted", json_true());
        revision = nm_bucket_put(trip, nm_record_key(name.id), entry.value, entry.revision);
        const nm_berth berth = {NM_BLOBS, nm_stem_of(nm_stored_text(entry.value, "berth"))};
        if (nm_ran_out_of_room(trip) && !is_used && nm_berth_clear(trip, berth))
            revision = nm_bucket_put(trip, nm_record_key(name.id), entry.value, entry.revision);
    } while (nm_was_overtaken(trip));
    return revision && nm_await_revision(trip, cluster, revision) ? NM_REMOVED : NM_NOT_REMOVED;
}

static nm_removal remove_record(nm_ctx *ctx, void *self, nm_record_kind kind, const char *id) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, library);
    nm_trip trip = {&cluster->link};
    nm_removal removal = mark_deleted(&trip, cluster, (nm_record_name){kind, id});
    if (removal == NM_NOT_REMOVED)
        nm_fail_with(ctx, &trip.error);
    return removal;
}

const nm_library_table nm_cluster_library = {get, find, nm_list_shelves, nm_report_shelves, put, remove_record};
