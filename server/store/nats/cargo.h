// Bytes of any size, by their hash. Small ones travel within the JSON that names them, and others lie in a stream, in
// chunks. Each berth has one owner, so nothing counts references: what an order or a record stored goes with it.
#pragma once

#include "server/store/nats/jetstream.h"

typedef struct nm_berth {
    nm_stream stream; // NM_BLOBS or NM_TRANSIT
    nm_stem owner;
    int64_t number; // zero, or what tells one attempt at a job from all others
} nm_berth;

// Whether bytes of this size need no berth.
bool nm_cargo_is_light(nm_link *link, nm_stream stream, size_t size);
nm_id nm_id_of_output(const nm_output *content);

// These give the JSON that names the bytes. Those of a job's outcome are never light: every front end reads its entry.
json_t *nm_cargo_send(nm_trip *trip, nm_berth berth, const nm_output *content, const nm_id *hash);
json_t *nm_cargo_send_blob(nm_trip *trip, nm_berth berth, nm_blob content);

// Checks them against their hash. It fails with NM_NOT_FOUND if they have been dropped.
NM_CHECKED bool nm_cargo_fetch(nm_trip *trip, const json_t *cargo, nm_blob *content);
const nm_output *nm_cargo_fetch_output(nm_trip *trip, const json_t *cargo);
size_t nm_cargo_size(const json_t *cargo);

// Accepts NULL.
NM_CHECKED bool nm_cargo_drop(nm_trip *trip, const json_t *cargo);
// Drops whatever lies there; number zero stands for all of the owner's berths. It leaves the trip as it was, since it
// often follows a failure.
bool nm_berth_clear(const nm_trip *trip, nm_berth berth);
