#include "core/base/text.h"
#include "server/store/nats/cluster.h"
#include "server/store/nats/readers.h"

typedef struct litter {
    nm_litter_kind kind;
    nm_id name;
    nm_subject key; // of the entry that showed it
    int64_t revision;
    uint64_t due;
} litter;

void nm_forget_litter(nm_cluster *cluster, const char *name) {
    nm_lru_entry *entry = nm_lru_find(&cluster->mirror.litter, name);
    if (entry)
        nm_lru_remove(&cluster->mirror.litter, entry);
}

// Each member waits a time of its own, so that most find the work done.
static uint64_t next_due(const nm_cluster *cluster) {
    uint64_t wait = nm_litter_milliseconds(cluster);
    return nm_cluster_now(cluster) + wait +
           wait * (uint8_t)(cluster->id.text[0] * 7 + cluster->id.text[1] * 113) / 1024;
}

bool nm_note_litter(nm_cluster *cluster, const char *name, nm_litter_kind kind, const nm_update *update) {
    litter found = {kind, {""}, update->key, update->entry.revision, next_due(cluster)};
    nm_text_copy(found.name.text, sizeof found.name.text, name);
    nm_forget_litter(cluster, name);
    NM_AUTO litter *kept = nm_alloc_copy(cluster->heap, &found, 1, sizeof found);
    return kept && nm_lru_add(cluster->heap, &cluster->mirror.litter, name, kept, 0);
}

typedef struct sweeping {
    nm_errand errand;
    litter litter;
    bool has_gone;
} sweeping;

// Catching up waits for the bucket's last message, so that one must never be deleted.
static bool erase(nm_trip *trip, const litter *found) {
    nm_stem stem = nm_stem_of(found->name.text);
    int64_t latest = 0;
    NM_TRY(nm_stream_last_sequence(trip, NM_BUCKET, &latest));
    bool may_be_last = latest == found->revision || found->kind == NM_DEAD_LITTER;
    NM_TRY(!may_be_last || nm_stream_append(trip, NM_BUCKET, (nm_message){"swept", "{}", 2}));
    if (found->kind == NM_PLAIN_LITTER)
        return nm_erase_plain_job(trip, &stem) && nm_stream_delete(trip, NM_BUCKET, found->revision);
    if (found->kind == NM_RECORD_LITTER)
        return nm_stream_erase(trip, NM_BUCKET, found->key.text, found->revision);
    return nm_berth_clear(trip, (nm_berth){NM_BLOBS, stem}) &&
           nm_stream_erase(trip, NM_BUCKET, nm_subject_of("work.%s.>", stem.text).text, 0);
}

static bool sweep(nm_errand *errand) {
    sweeping *self = (sweeping *)errand;
    nm_trip *trip = &errand->trip;
    const litter *found = &self->litter;
    bool may_be_used = found->kind == NM_DRAFT_LITTER || found->kind == NM_RECORD_LITTER;
    int64_t revision = 0;
    NM_TRY(nm_stream_read(trip, NM_BUCKET, found->key.text, &revision, NULL));
    if (revision == 0)
        return self->has_gone = true;
    NM_TRY(!may_be_used || nm_await_present(trip, errand->cluster));
    if (may_be_used && (revision != found->revision || nm_is_used(errand->cluster, found->name.text)))
        return true;
    if (found->kind != NM_DRAFT_LITTER)
        return self->has_gone = erase(trip, found);
    // By revision, so that either this or a late order wins.
    if (!nm_mark_round(trip, found->key, NM_DELETION, found->revision))
        return nm_was_overtaken(trip);
    return nm_berth_clear(trip, (nm_berth){NM_BLOBS, nm_stem_of(found->name.text)});
}

static void note_swept(nm_errand *errand) {
    const sweeping *self = (sweeping *)errand;
    nm_cluster *cluster = errand->cluster;
    const nm_lru_entry *entry = nm_lru_find(&cluster->mirror.litter, self->litter.name.text);
    cluster->mirror.chores--;
    if (self->has_gone && entry && ((const litter *)entry->value)->revision == self->litter.revision) {
        nm_forget_litter(cluster, self->litter.name.text);
        nm_forget_record(cluster, self->litter.name.text);
    }
    if (errand->trip.error.code == NM_OK)
        nm_sweep_litter(cluster);
}

void nm_sweep_litter(nm_cluster *cluster) {
    nm_mirror *mirror = &cluster->mirror;
    while (mirror->is_live && mirror->litter.oldest && mirror->chores < NM_MOST_CHORES / 2) {
        litter *found = mirror->litter.oldest->value;
        if (found->due > nm_cluster_now(cluster))
            return;
        found->due = next_due(cluster);
        nm_lru_touch(&mirror->litter, mirror->litter.oldest);
        if (nm_is_used(cluster, found->name.text))
            continue;
        sweeping *self = nm_chore_new(cluster, (nm_errand_type){sizeof *self, sweep, note_swept});
        if (!self)
            return;
        self->litter = *found;
        nm_post(self, NM_LENGTHY);
    }
}
