#include "server/api/followers.h"

#include "server/http/problem.h"

#include <inttypes.h>
#include <string.h>
#include <sys/queue.h>

enum { READ_BYTES = 4096, BUCKET_COUNT = 1024, PACE_MILLISECONDS = 50 };

// A counted object that its exchange owns.
typedef struct follower {
    LIST_ENTRY(follower) in_bucket, in_all;
    nm_followers *followers;
    nm_exchange *exchange;
    nm_id id, batch;
    bool ended;

    nm_handler *reply; // of one that waits; NULL for a stream
    uint64_t due;      // uv_now: when its wait ends, or when a stream may have its next step of progress

    int stage;
    int64_t sequence;
    nm_blob held;    // the latest event, if it came too soon or while the client was still reading
    nm_blob pending; // what the client has yet to read
    size_t sent;     // of `pending`
} follower;

struct nm_followers {
    nm_ctx *heap;
    uv_timer_t timer; // runs while anything waits or is held
    int stream_count;
    LIST_HEAD(, follower) all, buckets[BUCKET_COUNT];
};

nm_followers *nm_followers_new(nm_ctx *heap, uv_loop_t *loop) {
    nm_followers *followers = nm_alloc_object(heap, sizeof *followers, NULL);
    NM_TRY(followers);
    followers->heap = heap;
    uv_timer_init(loop, &followers->timer);
    followers->timer.data = followers;
    return followers;
}

static unsigned bucket_of(const char *id) {
    unsigned hash = 0;
    for (; *id; id++)
        hash = hash * 31 + (unsigned char)*id;
    return hash % BUCKET_COUNT;
}

static uint64_t now(const nm_followers *followers) {
    return uv_now(followers->timer.loop);
}

static void end(follower *self) {
    if (self->ended)
        return;
    self->ended = true;
    if (self->reply)
        self->reply(self->exchange);
    if (self->exchange->status) // or else the reply is waiting for the store
        nm_exchange_resume(self->exchange);
}

static void end_on_hang_up(nm_exchange *exchange) {
    end(exchange->state);
}

static void append(follower *stream, const char *bytes, size_t size) {
    nm_blob *pending = &stream->pending;
    if (stream->ended || !NM_RESERVE(stream->followers->heap, pending->bytes, (int64_t)(pending->size + size))) {
        end(stream);
        return;
    }
    memcpy(pending->bytes + pending->size, bytes, size);
    pending->size += size;
    nm_exchange_resume(stream->exchange);
}

static void send_held(follower *stream) {
    char head[48];
    append(stream, head, (size_t)snprintf(head, sizeof head, "id: %" PRId64 "\ndata: ", stream->sequence));
    append(stream, stream->held.bytes, stream->held.size);
    append(stream, "\n", 1);
    nm_release(NM_TAKE(stream->held.bytes));
    stream->due = now(stream->followers) + PACE_MILLISECONDS;
}

static bool is_ready(const follower *self) {
    return self->pending.size == 0 && now(self->followers) >= self->due;
}

static void tick(uv_timer_t *timer) {
    nm_followers *followers = timer->data;
    bool has_more = false;
    for (follower *self = LIST_FIRST(&followers->all); self; self = LIST_NEXT(self, in_all)) {
        if (self->ended || (!self->reply && !self->held.bytes))
            continue;
        if (!is_ready(self))
            has_more = true;
        else if (self->reply)
            end(self);
        else
            send_held(self);
    }
    if (!has_more)
        uv_timer_stop(timer);
}

static void keep_ticking(nm_followers *followers) {
    if (!uv_is_active((uv_handle_t *)&followers->timer))
        uv_timer_start(&followers->timer, tick, PACE_MILLISECONDS / 2, PACE_MILLISECONDS / 2);
}

// `text` is made on first use, and shared by all who are told.
static void tell_stream(follower *stream, const nm_news *news, nm_blob *text) {
    json_auto_t *json = text->bytes ? NULL : news->describe(news->subject);
    if (!text->bytes && !nm_blob_from_json(stream->followers->heap, text, json)) {
        end(stream);
        return;
    }
    nm_release(stream->held.bytes);
    stream->held = (nm_blob){nm_retain(text->bytes), text->size};
    stream->sequence = news->sequence;
    if (news->is_over || news->stage != stream->stage || is_ready(stream))
        send_held(stream);
    else
        keep_ticking(stream->followers);
    stream->stage = news->stage;
}

void nm_followers_tell(nm_followers *followers, const nm_news *news) {
    nm_blob text = {0};
    for (follower *self = LIST_FIRST(&followers->buckets[bucket_of(news->id)]); self;
         self = LIST_NEXT(self, in_bucket)) {
        if (self->ended || strcmp(self->id.text, news->id) != 0)
            continue;
        if (!self->reply && news->sequence != self->sequence)
            tell_stream(self, news, &text);
        if (news->is_over)
            end(self);
    }
    nm_release(text.bytes);
}

static void destroy_follower(void *block) {
    follower *self = block;
    LIST_REMOVE(self, in_bucket);
    LIST_REMOVE(self, in_all);
    self->followers->stream_count -= !self->reply;
    nm_release(self->held.bytes);
    nm_release(self->pending.bytes);
}

// NULL if it has replied instead.
static follower *join(nm_followers *followers, nm_exchange *exchange, const nm_news *news, nm_handler *reply) {
    follower *self = exchange->state = nm_alloc_object(followers->heap, sizeof *self, destroy_follower);
    if (!self) {
        nm_reply_out_of_memory(exchange);
        return NULL;
    }
    *self = (follower){.followers = followers, .exchange = exchange, .reply = reply};
    snprintf(self->id.text, sizeof self->id.text, "%s", news->id);
    snprintf(self->batch.text, sizeof self->batch.text, "%s", news->batch ? news->batch : "");
    LIST_INSERT_HEAD(&followers->all, self, in_all);
    LIST_INSERT_HEAD(&followers->buckets[bucket_of(news->id)], self, in_bucket);
    followers->stream_count += !reply;
    exchange->lingers = true;
    return self;
}

static ssize_t read_events(void *data, uint64_t position, char *out, size_t capacity) {
    (void)position;
    follower *stream = data;
    size_t size = NM_MIN(capacity, stream->pending.size - stream->sent);
    if (size == 0 && stream->ended)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (size == 0) {
        nm_exchange_suspend(stream->exchange, end_on_hang_up);
        return 0;
    }
    memcpy(out, stream->pending.bytes + stream->sent, size);
    stream->exchange->reply.size += size;
    stream->sent += size;
    if (stream->sent == stream->pending.size)
        stream->sent = stream->pending.size = 0;
    return (ssize_t)size;
}

static bool has_seen(const nm_exchange *exchange, const nm_news *news) {
    const char *last = nm_header(exchange, "Last-Event-ID");
    char id[24];
    snprintf(id, sizeof id, "%" PRId64, news->sequence);
    return last && strcmp(last, id) == 0;
}

void nm_follow_events(nm_followers *followers, nm_exchange *exchange, const nm_news *news) {
    nm_reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    if (news->is_over && has_seen(exchange, news)) {
        nm_reply_empty(exchange, MHD_HTTP_NO_CONTENT);
        return;
    }
    follower *stream = join(followers, exchange, news, NULL);
    if (!stream)
        return;
    nm_blob text = {0};
    tell_stream(stream, news, &text);
    nm_release(text.bytes);
    stream->ended |= news->is_over;
    nm_reply(exchange, MHD_HTTP_OK, "text/event-stream",
             MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, READ_BYTES, read_events, stream, NULL));
    nm_reply_header(exchange, "X-Accel-Buffering", "no");
}

void nm_follow_to_end(nm_followers *followers, nm_exchange *exchange, const nm_news *news, double seconds,
                      nm_handler *reply) {
    follower *waiter = join(followers, exchange, news, reply);
    if (!waiter)
        return;
    uv_update_time(followers->timer.loop);
    waiter->due = now(followers) + (uint64_t)ceil(seconds * 1e3) + 1; // the clock counts whole milliseconds
    nm_exchange_suspend(exchange, end_on_hang_up);
    keep_ticking(followers);
}

void nm_followers_each_row(nm_followers *followers, const char *batch, void (*visit)(void *data, const char *id),
                           void *data) {
    for (follower *self = LIST_FIRST(&followers->all); self; self = LIST_NEXT(self, in_all)) {
        if (!self->ended && strcmp(self->batch.text, batch) == 0)
            visit(data, self->id.text);
    }
}

void nm_followers_keep_alive(nm_followers *followers) {
    for (follower *self = LIST_FIRST(&followers->all); self; self = LIST_NEXT(self, in_all)) {
        if (!self->reply && self->pending.size == 0)
            append(self, ":\n\n", strlen(":\n\n"));
    }
}

void nm_followers_dismiss(nm_followers *followers) {
    for (follower *self = LIST_FIRST(&followers->all); self; self = LIST_NEXT(self, in_all))
        end(self);
}

int nm_followers_streams(const nm_followers *followers) {
    return followers->stream_count;
}
