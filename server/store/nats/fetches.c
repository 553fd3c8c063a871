// Reads that go to NATS.
#include "core/base/text.h"
#include "server/store/nats/cluster.h"

#include <string.h>

typedef struct catching_up {
    nm_favour favour;
    nm_record_kind kind;
    nm_id record; // or empty
} catching_up;

static bool catch_up(nm_errand *errand) {
    const catching_up *self = (catching_up *)errand;
    NM_TRY(nm_await_present(&errand->trip, errand->cluster));
    const nm_record *record = NULL;
    NM_TRY(nm_find_record(&errand->trip, errand->cluster, (nm_record_name){self->kind, self->record.text}, &record));
    self->favour.receipt->held = record;
    return true;
}

void nm_cluster_catch_up(void *self, const nm_record_name *wanted, nm_receipt *receipt) {
    nm_cluster *cluster = self;
    catching_up *errand = nm_favour_new(cluster, receipt, (nm_errand_type){sizeof *errand, catch_up, nm_favour_done});
    NM_AUTO const nm_record *at_hand = wanted ? nm_library_get(&cluster->library, wanted->kind, wanted->id) : NULL;
    if (errand && wanted) {
        errand->kind = wanted->kind;
        nm_text_copy(errand->record.text, sizeof errand->record.text,
                     strlen(wanted->id) < sizeof(nm_id) ? wanted->id : "");
    }
    nm_post(errand, wanted && !at_hand ? NM_LENGTHY : NM_BRIEF);
}

typedef struct fetching {
    nm_favour favour;
    nm_job_part part;
    nm_subject key;
} fetching;

// The mirror keeps no berths, so the entry is read again.
static bool fetch(nm_errand *errand) {
    const fetching *self = (fetching *)errand;
    NM_AUTO_ENTRY entry = {0};
    NM_TRY(nm_bucket_get(&errand->trip, self->key, &entry));
    const json_t *cargo = self->part == NM_JOB_RESULT ? json_object_get(json_object_get(entry.value, "result"), "bytes")
                          : self->part == NM_JOB_PROFILE ? json_object_get(entry.value, "profile")
                                                         : json_object_get(entry.value, "request");
    if (!cargo)
        return self->part == NM_JOB_PROFILE || nm_trip_fail(&errand->trip, NM_NOT_FOUND, "It has just been deleted.");
    return (self->favour.receipt->held = nm_cargo_fetch_output(&errand->trip, cargo)) != NULL;
}

void nm_cluster_fetch(void *self, const void *subject, nm_job_part part, nm_receipt *receipt) {
    const nm_job *job = part == NM_BATCH_REQUEST ? NULL : subject;
    nm_stem stem = nm_stem_of(job ? job->id.text : ((const nm_job_batch *)subject)->id.text);
    if (job && job->started == 0) {
        nm_answer_receipt(receipt, NM_CHANGE_STORED, &(nm_error){0});
        return;
    }
    fetching *errand =
        nm_favour_new(NM_CLUSTER_OF(self, jobs), receipt, (nm_errand_type){sizeof *errand, fetch, nm_favour_done});
    if (!errand)
        return;
    errand->part = part;
    errand->key = job ? nm_job_key(&stem, job->row) : nm_round_key(&stem, 0);
    nm_post(errand, NM_LENGTHY);
}
