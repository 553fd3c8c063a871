// What a cluster's streams are called, and how they are made.
#include "server/store/nats/jetstream.h"

#include <string.h>

// Raise it when an earlier release could not follow what this one writes.
static const char layout[] = "nodemill, layout 1";

enum {
    TOO_FEW_PEERS = 10005,
    NOT_IN_ACCOUNT = 10039,
    NO_SUCH_STREAM = 10059,
    NOT_CLUSTERED = 10074,
    NOT_ENABLED = 10076
};
enum { USUAL_REPLICAS = 3, PROBE_MILLISECONDS = 2500 };

// A front end that lags a little still sees each state of a job.
enum { BUCKET_HISTORY = 4 };
static const json_int_t nanoseconds_a_minute = 60000000000;

static const char *const words[NM_STREAM_COUNT] = {
    [NM_QUEUE] = "queue", [NM_BLOBS] = "blobs", [NM_TRANSIT] = "transit"};

nm_subject nm_stream_name(const nm_link *link, nm_stream stream) {
    const char *cluster = link->options.cluster;
    return stream == NM_BUCKET ? nm_subject_of("KV_%s", cluster) : nm_subject_of("%s_%s", cluster, words[stream]);
}

nm_subject nm_stream_subject(const nm_link *link, nm_stream stream, const char *key) {
    const char *cluster = link->options.cluster;
    return stream == NM_BUCKET ? nm_subject_of("$KV.%s.%s", cluster, key)
                               : nm_subject_of("%s.%s.%s", cluster, words[stream], key);
}

static json_t *particulars_of(nm_stream stream) {
    switch (stream) {
    case NM_BUCKET:
        return json_pack("{si sb}", "max_msgs_per_subject", BUCKET_HISTORY, "allow_rollup_hdrs", true);
    case NM_QUEUE:
        return json_pack("{ss sI}", "retention", "workqueue", "duplicate_window", 2 * nanoseconds_a_minute);
    default:
        return json_pack("{si sb sI}", "max_msgs_per_subject", 1, "allow_direct", true, "max_age",
                         stream == NM_TRANSIT ? 60 * nanoseconds_a_minute : 0);
    }
}

static json_t *create(nm_trip *trip, nm_stream stream, int replicas) {
    nm_subject name = nm_stream_name(trip->link, stream);
    json_t *config = json_pack("{ss ss s[s] ss ss si}", "name", name.text, "description", layout, "subjects",
                               nm_stream_subject(trip->link, stream, ">").text, "storage", "file", "discard", "new",
                               "num_replicas", replicas);
    json_object_update_new(config, particulars_of(stream));
    return nm_jetstream_ask(trip, nm_subject_of("STREAM.CREATE.%s", name.text), config);
}

static json_t *find_or_create(nm_trip *trip, nm_stream stream) {
    int replicas = trip->link->options.replicas;
    json_t *info =
        nm_jetstream_ask(trip, nm_subject_of("STREAM.INFO.%s", nm_stream_name(trip->link, stream).text), NULL);
    int wanted = replicas ? replicas : USUAL_REPLICAS;
    if (trip->refusal == NO_SUCH_STREAM)
        info = create(trip, stream, wanted);
    if (trip->refusal == TOO_FEW_PEERS)
        nm_trip_fail(trip, NM_STORE_UNAVAILABLE,
                     "NATS at %s has too few servers with JetStream and room for %d replicas. Start more, or lower "
                     "--nats-replicas.",
                     trip->link->place, wanted);
    return trip->refusal == NOT_CLUSTERED && !replicas ? create(trip, stream, 1) : info;
}

static bool set_up(nm_trip *trip, nm_stream stream, nm_subject *born) {
    nm_subject name = nm_stream_name(trip->link, stream);
    json_auto_t *info = find_or_create(trip, stream);
    NM_TRY(info);
    json_t *config = json_object_get(info, "config");
    if (strcmp(nm_stored_text(config, "description"), layout) != 0)
        return nm_trip_fail(trip, NM_STORE_UNAVAILABLE,
                            "The stream %s in NATS belongs to a later release or to another program. Upgrade, or "
                            "choose another --cluster.",
                            name.text);
    if (stream == NM_BUCKET)
        *born = nm_subject_of("%s", nm_stored_text(info, "created"));
    int replicas = trip->link->options.replicas;
    if (!replicas || replicas == nm_stored_integer(config, "num_replicas"))
        return true;
    json_object_set_new(config, "num_replicas", json_integer(replicas));
    return nm_jetstream_do(trip, nm_subject_of("STREAM.UPDATE.%s", name.text), json_incref(config));
}

static bool lacks_jetstream(nm_trip *trip) {
    return nm_trip_fail(trip, NM_STORE_UNAVAILABLE,
                        "NATS at %s has no JetStream. Start it with nats-server -js, and allow it for this account.",
                        trip->link->place);
}

bool nm_streams_set_up(nm_trip *trip, nm_subject *born) {
    NM_AUTO const nm_letter *answer = nm_link_request(trip, (nm_message){"$JS.API.INFO"}, PROBE_MILLISECONDS);
    if (!answer)
        return trip->refusal == NM_NOBODY_LISTENS && lacks_jetstream(trip);
    for (nm_stream stream = 0; stream < NM_STREAM_COUNT; stream++) {
        if (!set_up(trip, stream, born))
            return (trip->refusal == NOT_IN_ACCOUNT || trip->refusal == NOT_ENABLED) && lacks_jetstream(trip);
    }
    return true;
}
