#include "server/store/nats/readers.h"

#include <string.h>

enum { PULL_MILLISECONDS = 1000, SILENCE_MILLISECONDS = 2500, IDLE_MILLISECONDS = 10000, STATUS_EXPIRED = 408 };
enum { NO_SUCH_SEQUENCE = 10043, DELETING_FAILED = 10057 };

void nm_stream_reader_release(nm_stream_reader *reader) {
    nm_release(reader->inbox);
}

bool nm_stream_reader_open(nm_trip *trip, nm_stream_reader *reader, nm_stream stream, json_t *choice) {
    json_auto_t *config = json_pack("{ss sI sb si}", "ack_policy", "none", "inactive_threshold",
                                    (json_int_t)IDLE_MILLISECONDS * 1000000, "mem_storage", true, "num_replicas", 1);
    NM_TRY(json_object_update_new(config, choice) == 0 || nm_trip_out_of_memory(trip));
    reader->stream = nm_stream_name(trip->link, stream);
    json_auto_t *info = nm_jetstream_ask(trip, nm_subject_of("CONSUMER.CREATE.%s", reader->stream.text),
                                         json_pack("{ss sO}", "stream_name", reader->stream.text, "config", config));
    NM_TRY(info);
    reader->consumer = nm_subject_of("%s.%s", reader->stream.text, nm_stored_text(info, "name"));
    reader->replies = nm_subject_of("_INBOX.%s", nm_stem_random().text);
    reader->pending = nm_stored_integer(info, "num_pending");
    return (reader->inbox = nm_inbox_open(trip, reader->replies.text)) != NULL;
}

bool nm_stream_reader_ask(nm_trip *trip, nm_stream_reader *reader, int count) {
    nm_subject next = nm_subject_of("$JS.API.CONSUMER.MSG.NEXT.%s", reader->consumer.text);
    nm_subject body = nm_subject_of("{\"batch\":%d,\"expires\":%d000000}", count, PULL_MILLISECONDS);
    return nm_link_send(trip, (nm_message){next.text, body.text, strlen(body.text), reader->replies.text});
}

bool nm_stream_has_broken_off(nm_trip *trip) {
    return nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "NATS at %s has stopped sending a stream.", trip->link->place);
}

bool nm_stream_reader_next(nm_trip *trip, nm_stream_reader *reader, const nm_letter **letter) {
    NM_AUTO const nm_letter *next = nm_inbox_next(trip, reader->inbox, SILENCE_MILLISECONDS);
    NM_TRY(next);
    if (next->status == STATUS_EXPIRED)
        return true;
    NM_TRY((!next->status && nm_delivery_of(next).serial == ++reader->serial) || nm_stream_has_broken_off(trip));
    *letter = NM_TAKE(next);
    return true;
}

bool nm_stream_delete(nm_trip *trip, nm_stream stream, int64_t sequence) {
    if (!sequence ||
        nm_jetstream_do(trip, nm_subject_of("STREAM.MSG.DELETE.%s", nm_stream_name(trip->link, stream).text),
                        json_pack("{sI sb}", "seq", (json_int_t)sequence, "no_erase", true)))
        return true;
    NM_TRY(trip->refusal == NO_SUCH_SEQUENCE || trip->refusal == DELETING_FAILED);
    *trip = (nm_trip){trip->link};
    return true;
}

// It asks for no more than there are, or NATS would read the rest of the stream in search of another.
static bool erase_some(nm_trip *trip, nm_stream stream, nm_stream_reader *reader, int64_t last) {
    int count = (int)NM_MIN(reader->pending, NM_READ_AT_ONCE);
    NM_TRY(nm_stream_reader_ask(trip, reader, count));
    for (int i = 0; i < count; i++) {
        NM_AUTO const nm_letter *letter = NULL;
        NM_TRY(nm_stream_reader_next(trip, reader, &letter));
        if (!letter && i > 0)
            return true;
        if (!letter) { // it is slow, or another member has deleted the rest
            json_auto_t *info = nm_jetstream_ask(trip, nm_subject_of("CONSUMER.INFO.%s", reader->consumer.text), NULL);
            reader->pending = nm_stored_integer(info, "num_pending");
            return info && (reader->pending == 0 || nm_stream_has_broken_off(trip));
        }
        int64_t sequence = nm_delivery_of(letter).sequence;
        NM_TRY((last && sequence > last) || nm_stream_delete(trip, stream, sequence));
        reader->pending--;
    }
    return true;
}

bool nm_stream_erase(nm_trip *trip, nm_stream stream, const char *keys, int64_t last) {
    NM_AUTO_STREAM_READER reader = {0};
    NM_TRY(nm_stream_reader_open(trip, &reader, stream,
                                 json_pack("{ss sb}", "filter_subject",
                                           nm_stream_subject(trip->link, stream, keys).text, "headers_only", true)));
    while (reader.pending > 0) {
        NM_TRY(erase_some(trip, stream, &reader, last));
        if (reader.pending > 0 && trip->link->is_draining)
            return nm_trip_fail(trip, NM_STORE_UNAVAILABLE, "The server is stopping.");
    }
    return nm_jetstream_do(trip, nm_subject_of("CONSUMER.DELETE.%s", reader.consumer.text), NULL);
}
