// JetStream's API, and the streams of a cluster. These wait for the network, and try again for a few seconds while
// NATS chooses a leader.
#pragma once

#include "server/store/nats/link.h"

typedef enum nm_stream {
    NM_BUCKET,  // the state of all work and records, as a key-value bucket
    NM_QUEUE,   // tickets
    NM_BLOBS,   // the bytes that the bucket names
    NM_TRANSIT, // those of calls, which expire
    NM_STREAM_COUNT
} nm_stream;

nm_subject nm_stream_name(const nm_link *link, nm_stream stream);
nm_subject nm_stream_subject(const nm_link *link, nm_stream stream, const char *key);

// Makes whatever stream is missing. `born` then tells the bucket from an earlier one of its name.
NM_CHECKED bool nm_streams_set_up(nm_trip *trip, nm_subject *born);

// `call` is what follows "$JS.API.". Takes `body`, which may be NULL.
json_t *nm_jetstream_ask(nm_trip *trip, nm_subject call, json_t *body);
NM_CHECKED bool nm_jetstream_do(nm_trip *trip, nm_subject call, json_t *body);
// Gives its sequence number once it is stored, or else zero. The message's subject is the key.
int64_t nm_stream_append(nm_trip *trip, nm_stream stream, nm_message message);
// The latest message under a key, from the stream's leader. If there is none, its number is zero. `bytes` may be NULL.
NM_CHECKED bool nm_stream_read(nm_trip *trip, nm_stream stream, const char *key, int64_t *sequence, nm_blob *bytes);
NM_CHECKED bool nm_stream_last_sequence(nm_trip *trip, nm_stream stream, int64_t *sequence);

// These two tell why a trip failed.
bool nm_awaits_leader(const nm_trip *trip);
bool nm_ran_out_of_room(const nm_trip *trip);
// Stores an empty message, and if that works no longer counts the storage as full.
NM_CHECKED bool nm_probe_room(nm_trip *trip);
NM_CHECKED bool nm_decode_base64(nm_trip *trip, const json_t *text, nm_blob *bytes);

// What a delivery's reply subject tells.
typedef struct nm_delivery {
    int64_t count;    // of this message, this one included
    int64_t sequence; // in its stream
    int64_t serial;   // among its consumer's deliveries
    double issued;    // when its stream stored it, in seconds since 1970
    int64_t behind;   // how many wait after it
} nm_delivery;

nm_delivery nm_delivery_of(const nm_letter *letter);

// --- The bucket

// Its revision is zero, and its value NULL, if there is no such key.
typedef struct nm_entry {
    int64_t revision;
    json_t *value;
} nm_entry;

void nm_entry_release(nm_entry *entry);
#define NM_AUTO_ENTRY __attribute__((cleanup(nm_entry_release))) nm_entry

NM_CHECKED bool nm_bucket_get(nm_trip *trip, nm_subject key, nm_entry *entry);
// Writes only if the key is at this revision, and gives the new one, or else zero.
int64_t nm_bucket_put(nm_trip *trip, nm_subject key, const json_t *value, int64_t revision);
// Whether a put failed because another came first. If so the trip goes on as if nothing had failed.
bool nm_was_overtaken(nm_trip *trip);
