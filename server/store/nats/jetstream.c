#include "server/store/nats/jetstream.h"

#include "proto/json_dump.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { ATTEMPT_MILLISECONDS = 2500, PATIENCE_MILLISECONDS = 4500, PAUSE_MILLISECONDS = 100 };

// JetStream's codes.
enum {
    ACCOUNT_IS_FULL = 10002,
    HAS_NO_LEADER = 10008,
    LACKS_RESOURCES = 10023,
    NO_SUCH_MESSAGE = 10037,
    LACKS_STORAGE = 10047,
    WRONG_REVISION = 10071,
    STORING_FAILED = 10077,
};

bool nm_ran_out_of_room(const nm_trip *trip) {
    return trip->refusal == ACCOUNT_IS_FULL || trip->refusal == LACKS_RESOURCES || trip->refusal == LACKS_STORAGE ||
           trip->refusal == STORING_FAILED;
}

bool nm_awaits_leader(const nm_trip *trip) {
    return trip->refusal < 0 || trip->refusal == HAS_NO_LEADER;
}

static json_t *ask_once(nm_trip *trip, nm_message message) {
    NM_AUTO const nm_letter *letter = nm_link_request(trip, message, ATTEMPT_MILLISECONDS);
    NM_TRY(letter);
    json_auto_t *answer = json_loadb(letter->bytes, letter->size, 0, NULL);
    const json_t *refusal = json_object_get(answer, "error");
    if (answer && !refusal) {
        *trip = (nm_trip){trip->link};
        return json_incref(answer);
    }
    int code = trip->refusal = (int)nm_stored_integer(refusal, "err_code");
    nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "%s at %s %s: %s.",
                 nm_ran_out_of_room(trip) ? "The storage of NATS" : "NATS", trip->link->place,
                 nm_ran_out_of_room(trip) ? "is full" : "refuses",
                 answer ? nm_stored_text(refusal, "description") : "its answer is not JSON");
    trip->refusal = code;
    return NULL;
}

// Every request here is safe to repeat.
static json_t *ask(nm_trip *trip, nm_message message) {
    uint64_t end = uv_hrtime() + (uint64_t)PATIENCE_MILLISECONDS * 1000000;
    for (;;) {
        json_t *answer = ask_once(trip, message);
        if (answer || !nm_awaits_leader(trip) || uv_hrtime() > end || !nm_link_pause(trip->link, PAUSE_MILLISECONDS))
            return answer;
    }
}

json_t *nm_jetstream_ask(nm_trip *trip, nm_subject call, json_t *body) {
    char *text = nm_dump_json(body, JSON_COMPACT);
    json_t *answer =
        !body || nm_trip_allocated(trip, text)
            ? ask(trip, (nm_message){nm_subject_of("$JS.API.%s", call.text).text, text, text ? strlen(text) : 0})
            : NULL;
    json_decref(body);
    free(text);
    return answer;
}

bool nm_jetstream_do(nm_trip *trip, nm_subject call, json_t *body) {
    json_auto_t *answer = nm_jetstream_ask(trip, call, body);
    return answer != NULL;
}

int64_t nm_stream_append(nm_trip *trip, nm_stream stream, nm_message message) {
    nm_subject subject = nm_stream_subject(trip->link, stream, message.subject);
    message.subject = subject.text;
    json_auto_t *answer = ask(trip, message);
    if (nm_ran_out_of_room(trip))
        nm_link_set_fullness(trip->link, &trip->error);
    return nm_stored_integer(answer, "seq");
}

bool nm_probe_room(nm_trip *trip) {
    NM_TRY(nm_stream_append(trip, NM_TRANSIT, (nm_message){"probe"}));
    nm_link_set_fullness(trip->link, NULL);
    return true;
}

bool nm_decode_base64(nm_trip *trip, const json_t *text, nm_blob *bytes) {
    size_t length = json_string_length(text);
    NM_AUTO char *decoded = NM_NEW(trip->link->heap, char, (int64_t)length / 4 * 3 + 1);
    NM_TRY(nm_trip_allocated(trip, decoded));
    if (sodium_base642bin((uint8_t *)decoded, length / 4 * 3, text ? json_string_value(text) : "", length, NULL,
                          &bytes->size, NULL, sodium_base64_VARIANT_ORIGINAL) != 0)
        return nm_trip_fail(trip, NM_INTERNAL, "NATS holds a damaged message.");
    bytes->bytes = NM_TAKE(decoded);
    return true;
}

static bool read_last(nm_trip *trip, nm_stream stream, const char *subject, int64_t *sequence, nm_blob *bytes) {
    json_auto_t *answer =
        nm_jetstream_ask(trip, nm_subject_of("STREAM.MSG.GET.%s", nm_stream_name(trip->link, stream).text),
                         json_pack("{ss}", "last_by_subj", subject));
    const json_t *message = json_object_get(answer, "message");
    *sequence = nm_stored_integer(message, "seq");
    if (answer)
        return !bytes || nm_decode_base64(trip, json_object_get(message, "data"), bytes);
    NM_TRY(trip->refusal == NO_SUCH_MESSAGE);
    *trip = (nm_trip){trip->link};
    return true;
}

bool nm_stream_read(nm_trip *trip, nm_stream stream, const char *key, int64_t *sequence, nm_blob *bytes) {
    return read_last(trip, stream, nm_stream_subject(trip->link, stream, key).text, sequence, bytes);
}

bool nm_stream_last_sequence(nm_trip *trip, nm_stream stream, int64_t *sequence) {
    return read_last(trip, stream, ">", sequence, NULL);
}

// $JS.ACK.stream.consumer.count.sequence.serial.time.behind; a longer form has a domain and an account first.
nm_delivery nm_delivery_of(const nm_letter *letter) {
    enum { SHORT_FORM = 9, MOST_TOKENS = 12 };
    int64_t numbers[MOST_TOKENS] = {0};
    int count = 0;
    for (const char *token = letter->reply; token && count < MOST_TOKENS; token = strchr(token + 1, '.'))
        numbers[count++] = strtoll(token + (*token == '.'), NULL, 10);
    const int64_t *first = &numbers[count > SHORT_FORM ? 6 : 4];
    return (nm_delivery){first[0], first[1], first[2], (double)first[3] * 1e-9, first[4]};
}

void nm_entry_release(nm_entry *entry) {
    json_decref(entry->value);
    *entry = (nm_entry){0};
}

bool nm_bucket_get(nm_trip *trip, nm_subject key, nm_entry *entry) {
    nm_blob text = {0};
    nm_entry_release(entry);
    NM_TRY(nm_stream_read(trip, NM_BUCKET, key.text, &entry->revision, &text));
    entry->value = text.bytes ? json_loadb(text.bytes, text.size, 0, NULL) : NULL;
    nm_release(text.bytes);
    return true;
}

// A write whose answer was lost is repeated, and then seems to have been overtaken: by itself.
static int64_t find_own_write(nm_trip *trip, nm_subject key, const json_t *value) {
    NM_AUTO_ENTRY present = {0};
    nm_trip overtaken = *trip;
    NM_TRY(nm_bucket_get(trip, key, &present));
    if (json_equal(present.value, value))
        return present.revision;
    *trip = overtaken;
    return 0;
}

int64_t nm_bucket_put(nm_trip *trip, nm_subject key, const json_t *value, int64_t revision) {
    char expected[24];
    snprintf(expected, sizeof expected, "%" PRId64, revision);
    char *text = nm_dump_json(value, JSON_COMPACT);
    NM_TRY(nm_trip_allocated(trip, text));
    int64_t written = nm_stream_append(
        trip, NM_BUCKET,
        (nm_message){key.text, text, strlen(text), .header = "Nats-Expected-Last-Subject-Sequence", .value = expected});
    free(text);
    return trip->refusal == WRONG_REVISION ? find_own_write(trip, key, value) : written;
}

bool nm_was_overtaken(nm_trip *trip) {
    NM_TRY(trip->refusal == WRONG_REVISION);
    *trip = (nm_trip){trip->link};
    return true;
}
