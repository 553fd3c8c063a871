// Sending and receiving over the link.
#include "server/store/nats/session.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_BYTES = 512, USUAL_PAYLOAD_BYTES = 1 << 20 };

const nm_letter *nm_letter_of(nm_ctx *heap, natsMsg *message) {
    const char *subject = nm_libnats.natsMsg_GetSubject(message);
    const char *reply = nm_libnats.natsMsg_GetReply(message);
    const char *status = NULL;
    size_t size = (size_t)nm_libnats.natsMsg_GetDataLength(message);
    reply = reply ? reply : "";
    nm_letter *letter = nm_alloc(heap, 1, sizeof *letter + size + strlen(subject) + strlen(reply) + 3);
    if (letter) {
        bool has_status = size == 0 && nm_libnats.natsMsgHeader_Get(message, "Status", &status) == NATS_OK;
        *letter = (nm_letter){.status = has_status ? (int)strtol(status, NULL, 10) : 0, .size = size};
        if (size)
            memcpy(letter->bytes, nm_libnats.natsMsg_GetData(message), size);
        letter->bytes[size] = '\0';
        char *names = letter->bytes + size + 1;
        letter->subject = names;
        letter->reply = names = stpcpy(names, subject) + 1;
        memcpy(names, reply, strlen(reply) + 1);
    }
    nm_libnats.natsMsg_Destroy(message);
    return letter;
}

size_t nm_link_room(nm_link *link) {
    NM_AUTO nm_session *session = nm_session_of(&(nm_trip){link});
    int64_t payload = session ? nm_libnats.natsConnection_GetMaxPayload(session->connection) : USUAL_PAYLOAD_BYTES;
    return (size_t)NM_MAX(payload - HEADER_BYTES, HEADER_BYTES);
}

static bool went_well(nm_trip *trip, natsStatus status) {
    if (status == NATS_OK)
        return true;
    if (status == NATS_MAX_PAYLOAD)
        return nm_trip_fail(trip, NM_LIMIT_EXCEEDED, "It needs a larger message than NATS allows (max_payload).");
    bool is_unanswered = status == NATS_NO_RESPONDERS || status == NATS_TIMEOUT;
    nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "NATS at %s %s: %s.", trip->link->place,
                 is_unanswered ? "does not answer" : "cannot be reached", nm_libnats.natsStatus_GetText(status));
    trip->refusal = status == NATS_NO_RESPONDERS ? NM_NOBODY_LISTENS : NM_NO_ANSWER;
    return false;
}

// Waits for an answer if there is a place for one.
static bool transmit(nm_trip *trip, nm_message message, natsMsg **answer, int milliseconds) {
    NM_AUTO nm_session *session = nm_session_of(trip);
    NM_TRY(session);
    natsMsg *made = NULL;
    natsStatus status =
        nm_libnats.natsMsg_Create(&made, message.subject, message.reply, message.bytes, (int)message.size);
    if (status == NATS_OK && message.header)
        status = nm_libnats.natsMsgHeader_Set(made, message.header, message.value);
    if (status == NATS_OK)
        status = answer ? nm_libnats.natsConnection_RequestMsg(answer, session->connection, made, milliseconds)
                        : nm_libnats.natsConnection_PublishMsg(session->connection, made);
    nm_libnats.natsMsg_Destroy(made);
    return went_well(trip, status);
}

bool nm_link_send(nm_trip *trip, nm_message message) {
    return transmit(trip, message, NULL, 0);
}

static const nm_letter *open_letter(nm_trip *trip, natsMsg *message) {
    const nm_letter *letter = nm_letter_of(trip->link->heap, message);
    return nm_trip_allocated(trip, letter) ? letter : NULL;
}

const nm_letter *nm_link_request(nm_trip *trip, nm_message message, int milliseconds) {
    natsMsg *answer = NULL;
    return transmit(trip, message, &answer, milliseconds) ? open_letter(trip, answer) : NULL;
}

struct nm_inbox {
    nm_session *session;
    natsSubscription *subscription;
};

static void destroy_inbox(void *block) {
    nm_inbox *inbox = block;
    nm_libnats.natsSubscription_Destroy(inbox->subscription);
    nm_release(inbox->session);
}

nm_inbox *nm_inbox_open(nm_trip *trip, const char *subject) {
    NM_AUTO nm_inbox *inbox = nm_alloc_object(trip->link->heap, sizeof *inbox, destroy_inbox);
    NM_TRY(nm_trip_allocated(trip, inbox) && (inbox->session = nm_session_of(trip)));
    natsStatus status =
        nm_libnats.natsConnection_SubscribeSync(&inbox->subscription, inbox->session->connection, subject);
    return went_well(trip, status) ? NM_TAKE(inbox) : NULL;
}

// In short waits, since a lost connection does not end one.
const nm_letter *nm_inbox_next(nm_trip *trip, nm_inbox *inbox, int milliseconds) {
    enum { STEP_MILLISECONDS = 100 };
    natsMsg *message = NULL;
    natsStatus status = NATS_TIMEOUT;
    for (int waited = 0; status == NATS_TIMEOUT && waited < milliseconds; waited += STEP_MILLISECONDS) {
        NM_AUTO nm_session *session = nm_session_of(trip);
        NM_TRY(session);
        status = nm_libnats.natsSubscription_NextMsg(&message, inbox->subscription, STEP_MILLISECONDS);
    }
    return went_well(trip, status) ? open_letter(trip, message) : NULL;
}
