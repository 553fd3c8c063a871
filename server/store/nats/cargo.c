#include "server/store/nats/cargo.h"

#include "server/store/nats/readers.h"

#include <inttypes.h>
#include <sodium.h>
#include <string.h>

enum { CHUNK_BYTES = 512 << 10, LIGHT_BYTES = 8 << 10, LIGHT_IN_TRANSIT_BYTES = 64 << 10, DIRECT_MILLISECONDS = 1000 };

// A cargo of no more chunks lists their sequence numbers, so that it is dropped without a search.
enum { MOST_LISTED_CHUNKS = 32 };

// A message may hold two, in base64, beside the rest.
bool nm_cargo_is_light(nm_link *link, nm_stream stream, size_t size) {
    return size <= (stream == NM_TRANSIT ? LIGHT_IN_TRANSIT_BYTES : LIGHT_BYTES) && size <= nm_link_room(link) / 8;
}

nm_id nm_id_of_output(const nm_output *content) {
    nm_id id = {0};
    uint8_t digest[sizeof id.text / 2];
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, sizeof digest);
    for (int i = 0; i < content->piece_count; i++)
        crypto_generichash_update(&state, content->pieces[i].bytes, content->pieces[i].size);
    crypto_generichash_final(&state, digest, sizeof digest);
    sodium_bin2hex(id.text, sizeof id.text, digest, sizeof digest);
    return id;
}

// Takes an output's bytes in turn.
typedef struct reader {
    const nm_piece *piece;
    size_t used;
} reader;

static void take(reader *from, char *out, size_t size) {
    while (size > 0) {
        size_t part = NM_MIN(size, from->piece->size - from->used);
        if (part)
            out = mempcpy(out, (const char *)from->piece->bytes + from->used, part);
        size -= part;
        from->used += part;
        if (from->used == from->piece->size)
            *from = (reader){from->piece + 1};
    }
}

static json_t *as_base64(nm_ctx *heap, const nm_output *content) {
    size_t length = sodium_base64_ENCODED_LEN(content->size, sodium_base64_VARIANT_ORIGINAL);
    NM_AUTO char *bytes = NM_NEW(heap, char, (int64_t)(content->size + length));
    NM_TRY(bytes);
    take(&(reader){content->pieces}, bytes, content->size);
    return json_string(sodium_bin2base64(bytes + content->size, length, (uint8_t *)bytes, content->size,
                                         sodium_base64_VARIANT_ORIGINAL));
}

// A chunk is named by where it starts, so a reader need not know their size.
static nm_subject key_of_chunk(const json_t *cargo, size_t start) {
    return nm_subject_of("%s.%s.%zu", nm_stored_text(cargo, "berth"), nm_stored_text(cargo, "hash"), start);
}

static bool send_chunks(nm_trip *trip, nm_stream stream, json_t *cargo, const nm_output *content) {
    size_t room = nm_link_room(trip->link);
    size_t most = NM_MIN(NM_MIN(room, (size_t)CHUNK_BYTES), content->size);
    NM_AUTO char *chunk = NM_NEW(trip->link->heap, char, (int64_t)most);
    NM_TRY(nm_trip_allocated(trip, chunk));
    reader from = {content->pieces};
    json_auto_t *sequences = content->size <= MOST_LISTED_CHUNKS * most ? json_array() : NULL;
    for (size_t start = 0; start < content->size; start += most) {
        size_t size = NM_MIN(most, content->size - start);
        take(&from, chunk, size);
        int64_t sequence = nm_stream_append(trip, stream, (nm_message){key_of_chunk(cargo, start).text, chunk, size});
        NM_TRY(sequence);
        json_array_append_new(sequences, json_integer(sequence));
    }
    json_object_set(cargo, "sequences", sequences);
    return true;
}

json_t *nm_cargo_send(nm_trip *trip, nm_berth berth, const nm_output *content, const nm_id *hash) {
    json_auto_t *cargo = json_pack("{ss sI}", "hash", hash->text, "size", (json_int_t)content->size);
    bool is_outcome = berth.stream == NM_BLOBS && berth.number;
    bool is_light = !is_outcome && nm_cargo_is_light(trip->link, berth.stream, content->size);
    json_t *rest = is_light
                       ? json_pack("{so}", "base64", as_base64(trip->link->heap, content))
                       : json_pack("{so so*}", "berth", json_sprintf("%s.%" PRId64, berth.owner.text, berth.number),
                                   "in_transit", berth.stream == NM_TRANSIT ? json_true() : NULL);
    NM_TRY(json_object_update_new(cargo, rest) == 0 || nm_trip_out_of_memory(trip));
    return is_light || send_chunks(trip, berth.stream, cargo, content) ? json_incref(cargo) : NULL;
}

json_t *nm_cargo_send_blob(nm_trip *trip, nm_berth berth, nm_blob content) {
    const nm_output whole = {&(nm_piece){content.bytes, content.size}, 1, content.size};
    nm_id hash = nm_id_of_output(&whole);
    return nm_cargo_send(trip, berth, &whole, &hash);
}

size_t nm_cargo_size(const json_t *cargo) {
    return (size_t)nm_stored_integer(cargo, "size");
}

static bool is_damaged(nm_trip *trip, const json_t *cargo) {
    return nm_trip_fail(trip, NM_INTERNAL, "The blob %s in NATS is damaged: its bytes do not have that hash.",
                        nm_stored_text(cargo, "hash"));
}

static bool add_chunk(nm_trip *trip, const json_t *cargo, nm_blob *content, const char *bytes, size_t size) {
    NM_TRY((size > 0 && size <= nm_cargo_size(cargo) - content->size) || is_damaged(trip, cargo));
    memcpy(content->bytes + content->size, bytes, size);
    content->size += size;
    return true;
}

static nm_stream stream_of(const json_t *cargo) {
    return nm_stored_flag(cargo, "in_transit") ? NM_TRANSIT : NM_BLOBS;
}

// Any replica answers a direct get, and without base64. One that lags may lack the chunk; then the leader is asked.
static bool fetch_chunk(nm_trip *trip, const json_t *cargo, nm_blob *content) {
    nm_stream stream = stream_of(cargo);
    nm_subject key = key_of_chunk(cargo, content->size);
    nm_subject direct = nm_subject_of("$JS.API.DIRECT.GET.%s.%s", nm_stream_name(trip->link, stream).text,
                                      nm_stream_subject(trip->link, stream, key.text).text);
    NM_AUTO const nm_letter *letter =
        nm_link_request(&(nm_trip){trip->link}, (nm_message){direct.text}, DIRECT_MILLISECONDS);
    if (letter && !letter->status)
        return add_chunk(trip, cargo, content, letter->bytes, letter->size);
    int64_t sequence = 0;
    nm_blob chunk = {0};
    NM_TRY(nm_stream_read(trip, stream, key.text, &sequence, &chunk));
    NM_AUTO char *bytes = chunk.bytes;
    return sequence ? add_chunk(trip, cargo, content, bytes, chunk.size)
                    : nm_trip_fail(trip, NM_NOT_FOUND, "It has just been deleted, or NATS has lost its blob %s.",
                                   nm_stored_text(cargo, "hash"));
}

// A lack of memory is tried again, so a damaged size must not pass for one.
static bool could_be_held(nm_trip *trip, const json_t *cargo) {
    return nm_cargo_size(cargo) <= CHUNK_BYTES || nm_cargo_size(cargo) <= uv_get_total_memory() ||
           nm_trip_fail(trip, NM_INTERNAL, "The blob %s in NATS is damaged, or larger than this machine's memory.",
                        nm_stored_text(cargo, "hash"));
}

static bool fetch_unchecked(nm_trip *trip, const json_t *cargo, nm_blob *content) {
    if (json_object_get(cargo, "base64"))
        return nm_decode_base64(trip, json_object_get(cargo, "base64"), content);
    NM_TRY(could_be_held(trip, cargo));
    NM_TRY(nm_trip_allocated(trip, content->bytes = NM_NEW(trip->link->heap, char, (int64_t)nm_cargo_size(cargo))));
    while (content->size < nm_cargo_size(cargo))
        NM_TRY(fetch_chunk(trip, cargo, content));
    return true;
}

bool nm_cargo_fetch(nm_trip *trip, const json_t *cargo, nm_blob *content) {
    nm_blob fetched = {0};
    bool has_come = fetch_unchecked(trip, cargo, &fetched);
    NM_AUTO char *bytes = fetched.bytes;
    NM_TRY(has_come);
    NM_TRY(strcmp(nm_id_of_bytes(bytes, fetched.size).text, nm_stored_text(cargo, "hash")) == 0 ||
           is_damaged(trip, cargo));
    *content = (nm_blob){NM_TAKE(bytes), fetched.size};
    return true;
}

const nm_output *nm_cargo_fetch_output(nm_trip *trip, const json_t *cargo) {
    nm_blob content = {0};
    NM_TRY(nm_cargo_fetch(trip, cargo, &content));
    const nm_output *output = nm_blob_as_output(trip->link->heap, content);
    nm_release(content.bytes);
    return nm_trip_allocated(trip, output) ? output : NULL;
}

bool nm_cargo_drop(nm_trip *trip, const json_t *cargo) {
    const json_t *sequences = json_object_get(cargo, "sequences");
    for (size_t i = 0; i < json_array_size(sequences); i++)
        NM_TRY(nm_stream_delete(trip, stream_of(cargo), json_integer_value(json_array_get(sequences, i))));
    nm_subject keys = nm_subject_of("%s.%s.*", nm_stored_text(cargo, "berth"), nm_stored_text(cargo, "hash"));
    return sequences || !nm_stored_text(cargo, "berth")[0] || nm_stream_erase(trip, stream_of(cargo), keys.text, 0);
}

bool nm_berth_clear(const nm_trip *trip, nm_berth berth) {
    nm_subject keys = berth.number ? nm_subject_of("%s.%" PRId64 ".>", berth.owner.text, berth.number)
                                   : nm_subject_of("%s.>", berth.owner.text);
    return nm_stream_erase(&(nm_trip){trip->link}, berth.stream, keys.text, 0);
}
