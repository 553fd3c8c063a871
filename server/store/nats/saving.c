// How claims end: the bytes go first, then the entry, by revision, and only then is the ticket acknowledged.
#include "proto/json_dump.h"
#include "server/store/nats/cluster.h"

#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { AGAIN_MILLISECONDS = 500, ANSWER_MILLISECONDS = 2000, ANSWER_ATTEMPTS = 4, LEASES_WITHOUT_ROOM = 4 };

// A counted object.
typedef struct packed_answer {
    const nm_answer *answer;
    nm_result_summary summary;
} packed_answer;

static void destroy_packed(void *block) {
    nm_release(((packed_answer *)block)->answer);
}

const void *nm_cluster_pack(void *self, const nm_answer *answer) {
    packed_answer *packed = nm_alloc_object(NM_CLUSTER_OF(self, jobs)->heap, sizeof *packed, destroy_packed);
    NM_TRY(packed);
    const nm_output *output = answer->output;
    *packed = (packed_answer){nm_retain(answer),
                              {nm_id_of_output(output), 0, answer->format, output->size, answer->run_seconds,
                               answer->write_seconds, answer->warnings}};
    for (int i = 0; i < output->piece_count; i++)
        packed->summary.crc32 =
            libdeflate_crc32(packed->summary.crc32, output->pieces[i].bytes, output->pieces[i].size);
    return packed;
}

typedef struct saving {
    nm_claim_errand base;
    const packed_answer *packed;
    nm_error error;
    nm_blob profile;
    uint64_t began;     // uv_hrtime
    json_t *outcome;    // once its bytes are stored
    nm_job_state state; // once its entry is
} saving;

static void destroy_saving(void *block) {
    saving *self = block;
    nm_destroy_claim_errand(block);
    nm_release(self->packed);
    nm_release(self->profile.bytes);
    json_decref(self->outcome);
}

static nm_berth berth_of(const nm_claim *claim) {
    return nm_is_call(claim) ? (nm_berth){NM_TRANSIT, claim->ticket.stem, claim->delivery.count}
                             : (nm_berth){NM_BLOBS, claim->ticket.stem, claim->revision};
}

// It was cut short by this worker's stop, or lacked a record while NATS was away.
static bool goes_back(const saving *self) {
    const nm_claim *claim = self->base.claim;
    nm_code code = self->packed ? NM_OK : self->error.code;
    return !claim->is_cancelled && (code == NM_CANCELLED || (code == NM_STORE_UNAVAILABLE && !nm_is_call(claim)));
}

static void cut_warnings_to_fit(json_t *result, size_t room) {
    json_t *warnings = json_object_get(result, "warnings");
    while (json_array_size(warnings) > 0 && json_dumpb(warnings, NULL, 0, JSON_COMPACT) > room) {
        for (size_t kept = json_array_size(warnings) / 2; json_array_size(warnings) > kept;)
            json_array_remove(warnings, json_array_size(warnings) - 1);
    }
}

static json_t *send_outcome(nm_trip *trip, const saving *self) {
    const packed_answer *packed = self->base.claim->is_cancelled ? NULL : self->packed;
    nm_berth berth = berth_of(self->base.claim);
    json_auto_t *profile = self->profile.bytes ? nm_cargo_send_blob(trip, berth, self->profile) : NULL;
    NM_TRY(profile || !self->profile.bytes);
    json_t *bytes = packed ? nm_cargo_send(trip, berth, packed->answer->output, &packed->summary.hash) : NULL;
    NM_TRY(bytes || !packed);
    json_t *end = packed ? nm_describe_summary(&packed->summary, bytes) : nm_error_to_json(&self->error);
    cut_warnings_to_fit(end, nm_link_room(trip->link) / 2);
    json_t *outcome = json_pack("{so sO*}", packed ? "result" : "error", end, "profile", profile);
    return nm_trip_allocated(trip, outcome) ? outcome : NULL;
}

static json_t *describe_end(saving *self) {
    const nm_claim *claim = self->base.claim;
    nm_standing standing = claim->standing;
    standing.cancel_requested = claim->is_cancelled;
    standing.state = goes_back(self)             ? NM_JOB_QUEUED
                     : standing.cancel_requested ? NM_JOB_CANCELLED
                     : self->packed              ? NM_JOB_SUCCEEDED
                                                 : NM_JOB_FAILED;
    standing.progress = standing.state == NM_JOB_SUCCEEDED ? 1 : claim->job.progress.fraction;
    if (standing.state == NM_JOB_QUEUED)
        standing.started = 0;
    else
        standing.finished = nm_wall_time();
    self->state = standing.state;
    json_t *value = nm_describe_standing(&standing);
    return !self->outcome || json_object_update(value, self->outcome) == 0 ? value : (json_decref(value), NULL);
}

// Between a claim and its end, the entry changes only by a cancel, or by another worker who takes over.
static bool write_end(nm_trip *trip, saving *self) {
    nm_claim *claim = self->base.claim;
    nm_subject key = nm_job_key(&claim->ticket.stem, claim->ticket.row);
    for (int64_t revision = claim->revision;;) {
        json_auto_t *value = describe_end(self);
        if (nm_bucket_put(trip, key, value, revision))
            return true;
        NM_AUTO_ENTRY entry = {0};
        NM_TRY(nm_was_overtaken(trip) && nm_bucket_get(trip, key, &entry));
        nm_standing present = nm_read_standing(&entry, claim->ticket.round);
        if (strcmp(present.claim.text, claim->token.text) != 0)
            claim->is_lost = true;
        if (claim->is_lost || present.state != NM_JOB_RUNNING) // or an earlier attempt worked, and its answer was lost
            return true;
        claim->is_cancelled = claim->is_cancelled || present.cancel_requested;
        revision = entry.revision;
    }
}

// Half a result could keep the storage full. One that goes on lacking room where smaller things have some fails its
// job.
static void yield_room(const nm_trip *trip, saving *self) {
    const nm_claim *claim = self->base.claim;
    uint64_t patience = LEASES_WITHOUT_ROOM * (uint64_t)claim->ticket.level.lease_milliseconds * 1000000;
    if (!nm_berth_clear(trip, berth_of(claim)) || !self->packed || uv_hrtime() < self->began + patience ||
        !nm_probe_room(&(nm_trip){trip->link}))
        return;
    self->error = (nm_error){NM_LIMIT_EXCEEDED};
    snprintf(self->error.detail, sizeof self->error.detail,
             "The result has %zu bytes, and the storage of NATS has no room for them.", self->packed->summary.size);
    nm_release(NM_TAKE(self->packed));
}

static bool try_to_save(nm_trip *trip, saving *self) {
    nm_claim *claim = self->base.claim;
    if (claim->is_lost)
        return true;
    if (!self->outcome && !goes_back(self) && !(self->outcome = send_outcome(trip, self))) {
        if (nm_ran_out_of_room(trip))
            yield_room(trip, self);
        return nm_check_claim(&(nm_trip){trip->link}, claim) && claim->is_lost;
    }
    return write_end(trip, self);
}

static bool send_back(nm_trip *trip, const nm_claim *claim) {
    return nm_link_send(trip, (nm_message){claim->letter->reply, "-NAK", strlen("-NAK")});
}

// It insists: while NATS is away or full, the outcome waits in memory and the job goes on saying that it runs. The
// blobs of a claim that was lost stay until their order goes, since an entry whose answer never came may name them.
static bool save_job(nm_errand *errand) {
    saving *self = (saving *)errand;
    nm_trip *trip = &errand->trip;
    atomic_int *held_up = &errand->cluster->claims.held_up;
    bool is_saved = try_to_save(trip, self);
    if (!is_saved) {
        ++*held_up;
        while (!is_saved && nm_link_pause(trip->link, AGAIN_MILLISECONDS))
            is_saved = try_to_save(trip, self);
        --*held_up;
    }
    NM_TRY(is_saved);
    if (self->base.claim->is_lost)
        return true;
    return self->state == NM_JOB_QUEUED ? send_back(trip, self->base.claim) : nm_acknowledge(trip, self->base.claim);
}

static char *write_answer(nm_trip *trip, const saving *self) {
    json_auto_t *outcome = send_outcome(trip, self);
    if (nm_ran_out_of_room(trip))
        nm_berth_clear(trip, berth_of(self->base.claim));
    outcome = outcome ? outcome : json_pack("{so}", "error", nm_error_to_json(&trip->error));
    return nm_dump_json(outcome, JSON_COMPACT);
}

// A front end that is only reconnecting answers a later attempt. One that never does has gone, and its caller with it.
static bool answer_call(nm_errand *errand) {
    saving *self = (saving *)errand;
    nm_trip *trip = &errand->trip;
    const nm_claim *claim = self->base.claim;
    if (goes_back(self) && !claim->is_lost)
        return send_back(trip, claim);
    nm_stem member = nm_stem_of(nm_stored_text(claim->body, "member"));
    nm_subject subject = nm_subject_for_member(&member, claim->ticket.stem.text);
    char *text = claim->is_lost ? NULL : write_answer(trip, self);
    NM_AUTO const nm_letter *thanks = NULL;
    for (int attempt = 0;
         text && !thanks && attempt < ANSWER_ATTEMPTS && nm_link_pause(trip->link, attempt * AGAIN_MILLISECONDS);
         attempt++)
        thanks = nm_link_request(trip, (nm_message){subject.text, text, strlen(text)}, ANSWER_MILLISECONDS);
    free(text);
    bool is_cut_off = text && !thanks && trip->refusal != NM_NOBODY_LISTENS;
    return is_cut_off || nm_acknowledge(trip, claim);
}

// A front end hears of every job's end from its mirror. A worker tells of its own.
static void note_saved(nm_errand *errand) {
    const saving *self = (saving *)errand;
    nm_cluster *cluster = errand->cluster;
    nm_claim *claim = self->base.claim;
    if (errand->trip.error.code == NM_OK && !claim->is_lost && !goes_back(self)) {
        nm_job job = claim->job;
        job.state = self->state;
        job.finished = nm_wall_time();
        job.error = self->error;
        job.result = self->packed ? self->packed->summary : job.result;
        cluster->claims.finished++;
        cluster->members.has_news = true;
        if (!cluster->options.has_clients && !nm_is_call(claim))
            cluster->options.observer.job(cluster->options.observer.data, &job);
    }
    nm_end_claim(cluster, claim);
}

void nm_save(nm_cluster *cluster, nm_claim *claim, const nm_outcome *outcome) {
    saving *self = nm_errand_new(cluster, (nm_errand_type){sizeof *self, nm_is_call(claim) ? answer_call : save_job,
                                                           note_saved, destroy_saving});
    if (!self) {
        nm_end_claim(cluster, claim);
        return;
    }
    self->base.claim = nm_retain(claim);
    self->packed = nm_retain(outcome->answer);
    self->error = *outcome->error;
    self->began = uv_hrtime();
    self->profile = (nm_blob){nm_retain(outcome->profile.bytes), outcome->profile.size};
    nm_post(self, NM_LENGTHY);
}
