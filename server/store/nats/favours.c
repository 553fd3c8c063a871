// Making errands, among them those that clients wait for.
#include "server/store/nats/cluster.h"

#include <string.h>

void *nm_errand_new(nm_cluster *cluster, nm_errand_type type) {
    nm_errand *errand = nm_alloc_object(cluster->heap, type.size, type.destroy);
    if (errand)
        *errand = (nm_errand){type.run, type.done, cluster, {&cluster->link}};
    return errand;
}

void nm_post(void *errand, nm_pace pace) {
    if (errand)
        nm_errands_post(&((nm_errand *)errand)->cluster->errands, errand, pace);
}

typedef struct note {
    nm_errand errand;
    nm_subject subject, reply;
    char text[];
} note;

static bool send_note(nm_errand *errand) {
    const note *self = (note *)errand;
    return nm_link_send(&errand->trip, (nm_message){self->subject.text, self->text, strlen(self->text),
                                                    self->reply.text[0] ? self->reply.text : NULL});
}

void nm_send_later(nm_cluster *cluster, const char *subject, const char *text, const char *reply) {
    note *self =
        subject[0] ? nm_errand_new(cluster, (nm_errand_type){sizeof *self + strlen(text) + 1, send_note}) : NULL;
    if (!self)
        return;
    self->subject = nm_subject_of("%s", subject);
    self->reply = nm_subject_of("%s", reply ? reply : "");
    memcpy(self->text, text, strlen(text) + 1);
    nm_post(self, NM_IN_TURN);
}

void *nm_favour_new(nm_cluster *cluster, nm_receipt *receipt, nm_errand_type type) {
    nm_trip trip = {&cluster->link};
    nm_favour *favour = NULL;
    if (!nm_link_is_troubled(&cluster->link, true, &trip.error) &&
        nm_trip_allocated(&trip, favour = nm_errand_new(cluster, type)))
        favour->receipt = receipt;
    else if (receipt)
        nm_answer_receipt(receipt, NM_CHANGE_FAILED, &trip.error);
    return favour;
}

void nm_favour_answer(nm_errand *errand, nm_verdict verdict) {
    nm_receipt *receipt = ((nm_favour *)errand)->receipt;
    if (receipt)
        nm_answer_receipt(receipt, errand->trip.error.code == NM_OK ? verdict : NM_CHANGE_FAILED, &errand->trip.error);
}

void nm_favour_done(nm_errand *errand) {
    nm_favour_answer(errand, NM_CHANGE_STORED);
}

bool nm_open_rank(nm_trip *trip, nm_cluster *cluster, int rank) {
    nm_level level = nm_own_level(trip->link, rank);
    NM_TRY(cluster->open_ranks[rank] || nm_level_open(trip, &level));
    cluster->open_ranks[rank] = true;
    return true;
}

void *nm_chore_new(nm_cluster *cluster, nm_errand_type type) {
    NM_TRY(cluster->mirror.is_live && cluster->mirror.chores < NM_MOST_CHORES && !cluster->link.is_draining);
    void *chore = nm_link_is_troubled(&cluster->link, true, NULL) ? NULL : nm_errand_new(cluster, type);
    cluster->mirror.chores += chore != NULL;
    return chore;
}
