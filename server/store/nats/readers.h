// A stream's messages in order, through a consumer that NATS forgets when it is no longer asked. For one thread.
#pragma once

#include "server/store/nats/jetstream.h"

enum { NM_READ_AT_ONCE = 256 };

typedef struct nm_stream_reader {
    nm_subject stream, consumer, replies;
    nm_inbox *inbox;
    int64_t pending; // as it was opened
    int64_t serial;  // of the latest delivery
} nm_stream_reader;

void nm_stream_reader_release(nm_stream_reader *reader);
#define NM_AUTO_STREAM_READER __attribute__((cleanup(nm_stream_reader_release))) nm_stream_reader

// `choice`, which it takes, is the part of a consumer's configuration that says what to deliver.
NM_CHECKED bool nm_stream_reader_open(nm_trip *trip, nm_stream_reader *reader, nm_stream stream, json_t *choice);
// Asks for up to this many, for a second.
NM_CHECKED bool nm_stream_reader_ask(nm_trip *trip, nm_stream_reader *reader, int count);
// `letter` stays NULL once that second is over. It fails if a message was missed.
NM_CHECKED bool nm_stream_reader_next(nm_trip *trip, nm_stream_reader *reader, const nm_letter **letter);
// Returns false.
bool nm_stream_has_broken_off(nm_trip *trip);

// Messages are deleted one by one. A purge by subject would be quicker, but NATS 2.9.10 goes on counting the room that
// one frees, until it refuses all writes. One that is not there, or number zero, counts as deleted.
NM_CHECKED bool nm_stream_delete(nm_trip *trip, nm_stream stream, int64_t sequence);
// All under a key, the oldest first; with `last`, none after that. NATS may search the whole stream for them.
NM_CHECKED bool nm_stream_erase(nm_trip *trip, nm_stream stream, const char *keys, int64_t last);
