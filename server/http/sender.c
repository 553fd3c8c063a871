#include "server/http/sender.h"

#include "server/http/conditions.h"
#include "server/http/gzip.h"
#include "server/http/problem.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { STREAM_BUFFER_BYTES = 256 << 10, MOST_BYTES_IN_A_CALL = 2047 << 20, LEAST_GZIP_BYTES = 1024 };

// A span of an output.
typedef struct cursor {
    const nm_output *output;
    size_t remaining;
    int piece;
    size_t offset;
} cursor;

// Moves past as many as `most` bytes of one piece. Some must remain.
static struct MHD_IoVec take(cursor *at, size_t most) {
    const nm_piece *piece = &at->output->pieces[at->piece];
    for (; at->offset >= piece->size; piece++, at->piece++)
        at->offset -= piece->size;
    struct MHD_IoVec taken = {(const char *)piece->bytes + at->offset,
                              NM_MIN(NM_MIN(most, at->remaining), piece->size - at->offset)};
    at->offset += taken.iov_len;
    at->remaining -= taken.iov_len;
    return taken;
}

static void release_owner(void *owner) {
    nm_release(owner);
}

static struct MHD_Response *share(cursor at) {
    struct MHD_IoVec pieces[IOV_MAX];
    unsigned count = 0;
    while (at.remaining > 0)
        pieces[count++] = take(&at, SIZE_MAX);
    struct MHD_Response *response =
        MHD_create_response_from_iovec(count ? pieces : NULL, count, release_owner, (void *)at.output);
    if (response)
        nm_retain(at.output);
    return response;
}

static ssize_t read_span(void *data, uint64_t position, char *out, size_t capacity) {
    (void)position;
    cursor *at = data;
    size_t filled = 0;
    while (filled < capacity && at->remaining > 0) {
        struct MHD_IoVec piece = take(at, capacity - filled);
        memcpy(out + filled, piece.iov_base, piece.iov_len);
        filled += piece.iov_len;
    }
    return (ssize_t)filled;
}

static void free_cursor(void *data) {
    cursor *at = data;
    nm_release(at->output);
    free(at);
}

static struct MHD_Response *stream(cursor span) {
    cursor *at = malloc(sizeof *at);
    NM_TRY(at);
    *at = span;
    nm_retain(span.output);
    struct MHD_Response *response =
        MHD_create_response_from_callback(span.remaining, STREAM_BUFFER_BYTES, read_span, at, free_cursor);
    if (!response)
        free_cursor(at);
    return response;
}

// When a system call sends all that it can take at once and more remains, libmicrohttpd 0.9.75 believes that the socket
// is full and waits for ever. So content past those bounds goes through a buffer.
static struct MHD_Response *response_of(const nm_outgoing *reply) {
    cursor span = {reply->content, reply->size, .offset = reply->start};
    bool fits_one_call = span.output->piece_count <= IOV_MAX && span.remaining <= MOST_BYTES_IN_A_CALL;
    return fits_one_call ? share(span) : stream(span);
}

// False if the reply stays whole.
static bool apply_range(nm_exchange *exchange) {
    nm_outgoing *reply = &exchange->reply;
    const char *range = nm_header(exchange, MHD_HTTP_HEADER_RANGE);
    const char *condition = nm_header(exchange, MHD_HTTP_HEADER_IF_RANGE);
    NM_TRY(range && !exchange->is_head && (!condition || nm_is_same_tag(condition, reply->tag)));
    size_t total = reply->size;
    nm_range found = nm_read_range(range, &reply->start, &reply->size);
    if (found == NM_PART) {
        exchange->status = MHD_HTTP_PARTIAL_CONTENT;
        nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_RANGE, "bytes %zu-%zu/%zu", reply->start,
                        reply->start + reply->size - 1, total);
    } else if (found == NM_PAST_THE_END) {
        nm_reply_problem(exchange, NM_RANGE_NOT_SATISFIABLE, "There are only %zu bytes.", total);
        nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_RANGE, "bytes */%zu", total);
    }
    return found != NM_WHOLE;
}

static bool is_compressible(const nm_exchange *exchange) {
    const nm_outgoing *reply = &exchange->reply;
    return reply->content && !reply->stays_plain && reply->size >= LEAST_GZIP_BYTES &&
           reply->size <= exchange->http->options.gzip_bytes;
}

static void negotiate(nm_exchange *exchange) {
    nm_outgoing *reply = &exchange->reply;
    bool is_whole = exchange->status == MHD_HTTP_OK;
    bool compressible = is_whole && is_compressible(exchange);
    if (compressible || reply->tag[0])
        nm_reply_header(exchange, MHD_HTTP_HEADER_VARY, "Accept-Encoding");
    if (is_whole && reply->content && reply->tag[0]) {
        nm_reply_header(exchange, MHD_HTTP_HEADER_ACCEPT_RANGES, "bytes");
        if (apply_range(exchange))
            return;
    }
    const char *encodings = compressible ? nm_header(exchange, MHD_HTTP_HEADER_ACCEPT_ENCODING) : NULL;
    if (encodings && nm_accepts_gzip(encodings))
        nm_gzip_reply(exchange);
}

static void add_usual_headers(nm_exchange *exchange) {
    const nm_outgoing *reply = &exchange->reply;
    nm_reply_header(exchange, NM_REQUEST_ID_HEADER, "%s", exchange->request_id);
    if (reply->media_type) {
        nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE, "%s", reply->media_type);
        nm_reply_header(exchange, "X-Content-Type-Options", "nosniff");
    }
    if (reply->is_gzip && reply->content)
        nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_ENCODING, "gzip");
    if (reply->tag[0] && exchange->status < MHD_HTTP_BAD_REQUEST) {
        nm_reply_header(exchange, MHD_HTTP_HEADER_ETAG, "\"%s%s\"", reply->tag,
                        reply->is_gzip ? NM_GZIP_TAG_SUFFIX : "");
        nm_reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "%s", reply->cache_control);
    }
    if (reply->retry_seconds)
        nm_reply_header(exchange, MHD_HTTP_HEADER_RETRY_AFTER, "%d", reply->retry_seconds);
}

enum MHD_Result nm_send_reply(nm_exchange *exchange) {
    nm_outgoing *reply = &exchange->reply;
    if (!reply->is_negotiated)
        negotiate(exchange);
    reply->is_negotiated = true;
    if (exchange->suspended)
        return MHD_YES;
    if (reply->content)
        reply->response = response_of(reply);
    if (!reply->response)
        return MHD_NO;
    // libmicrohttpd 0.9.75 sends the last chunk of a stream even after HEAD, where it would begin the next reply.
    if (exchange->is_head && exchange->lingers && !reply->content)
        MHD_set_response_options(reply->response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    add_usual_headers(exchange);
    for (size_t at = 0; at < reply->headers.size;) {
        const char *name = reply->headers.bytes + at;
        const char *value = name + strlen(name) + 1;
        reply->lacks_header |= *value && MHD_add_response_header(reply->response, name, value) != MHD_YES;
        at += strlen(name) + strlen(value) + 2;
    }
    // Without its type, its encoding or its range, a body would be misread.
    return reply->lacks_header ? MHD_NO : MHD_queue_response(exchange->connection, exchange->status, reply->response);
}

void nm_outgoing_release(nm_outgoing *reply) {
    if (reply->response)
        MHD_destroy_response(reply->response);
    nm_release(reply->content);
    nm_release(reply->headers.bytes);
}
