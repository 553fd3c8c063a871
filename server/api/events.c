#include "server/api/events.h"

#include "server/api/views.h"

#include <string.h>

enum { READ_BYTES = 4096 };

// A counted object that its exchange owns.
typedef struct nm_event_stream {
    LIST_ENTRY(nm_event_stream) link;
    nm_exchange *exchange;
    nm_id job;
    nm_job_state state; // in the latest event
    nm_blob pending;
    size_t sent; // of `pending`
    bool ended;
} stream;

static void destroy_stream(void *block) {
    stream *events = block;
    LIST_REMOVE(events, link);
    nm_release(events->pending.bytes);
}

static void end(stream *events) {
    events->ended = true;
    nm_exchange_resume(events->exchange);
}

static void end_on_hang_up(nm_exchange *exchange) {
    end(exchange->state);
}

static void append(stream *events, const char *bytes, size_t size) {
    nm_blob *pending = &events->pending;
    if (events->ended ||
        !NM_RESERVE(nm_service_of(events->exchange)->heap, pending->bytes, (int64_t)(pending->size + size))) {
        end(events);
        return;
    }
    memcpy(pending->bytes + pending->size, bytes, size);
    pending->size += size;
    nm_exchange_resume(events->exchange);
}

static void send_job(stream *events, const nm_job *job) {
    json_auto_t *json = nm_describe_job(job);
    nm_blob line = {0};
    bool written = nm_blob_from_json(nm_service_of(events->exchange)->heap, &line, json);
    if (written) {
        append(events, "data: ", strlen("data: "));
        append(events, line.bytes, line.size);
        append(events, "\n", 1);
    }
    nm_release(line.bytes);
    events->state = job->state;
    if (!written || nm_job_is_over(job))
        end(events);
}

static ssize_t read_events(void *data, uint64_t position, char *out, size_t capacity) {
    (void)position;
    stream *events = data;
    size_t size = NM_MIN(capacity, events->pending.size - events->sent);
    if (size == 0 && events->ended)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (size == 0) {
        nm_exchange_suspend(events->exchange, end_on_hang_up);
        return 0;
    }
    memcpy(out, events->pending.bytes + events->sent, size);
    events->sent += size;
    if (events->sent == events->pending.size)
        events->sent = events->pending.size = 0;
    return (ssize_t)size;
}

void nm_reply_events(nm_exchange *exchange, const nm_job *job) {
    nm_service *service = nm_service_of(exchange);
    stream *events = exchange->state = nm_alloc_object(service->heap, sizeof *events, destroy_stream);
    if (!events) {
        nm_reply_out_of_memory(exchange);
        return;
    }
    *events = (stream){.exchange = exchange, .job = job->id};
    LIST_INSERT_HEAD(&service->streams, events, link);
    send_job(events, job);
    nm_reply(exchange, MHD_HTTP_OK, "text/event-stream",
             MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, READ_BYTES, read_events, events, NULL));
    nm_reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    nm_reply_header(exchange, "X-Accel-Buffering", "no");
}

void nm_events_observe(nm_service *service, const nm_job *job) {
    for (stream *events = LIST_FIRST(&service->streams); events; events = LIST_NEXT(events, link)) {
        // A slow reader misses steps of progress, but never a change of state.
        if (strcmp(events->job.text, job->id.text) == 0 && (events->pending.size == 0 || events->state != job->state))
            send_job(events, job);
    }
}

void nm_events_keep_alive(nm_service *service) {
    for (stream *events = LIST_FIRST(&service->streams); events; events = LIST_NEXT(events, link)) {
        if (events->pending.size == 0)
            append(events, ":\n\n", strlen(":\n\n"));
    }
}

void nm_events_end_all(nm_service *service) {
    for (stream *events = LIST_FIRST(&service->streams); events; events = LIST_NEXT(events, link))
        end(events);
}
