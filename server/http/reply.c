#include "server/http/reply.h"

#include "proto/describe.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STREAM_BUFFER_BYTES = 256 << 10, MOST_BYTES_IN_A_CALL = 2047 << 20 };

void nm_reply(nm_exchange *exchange, unsigned status, const char *media_type, struct MHD_Response *response) {
    exchange->status = status;
    exchange->response = response;
    if (media_type) {
        nm_reply_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE, "%s", media_type);
        nm_reply_header(exchange, "X-Content-Type-Options", "nosniff");
    }
}

void nm_reply_header(nm_exchange *exchange, const char *name, const char *format, ...) {
    char value[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    if (exchange->response)
        MHD_add_response_header(exchange->response, name, value);
}

void nm_reply_empty(nm_exchange *exchange, unsigned status) {
    nm_reply(exchange, status, NULL, MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
}

struct MHD_Response *nm_json_response(json_t *json) {
    char *text = json_dumps(json, NM_DUMP_FLAGS);
    json_decref(json);
    NM_TRY(text);
    size_t size = strlen(text) + 1;
    text[size - 1] = '\n';
    struct MHD_Response *response = MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_FREE);
    if (!response)
        free(text);
    return response;
}

void nm_reply_json(nm_exchange *exchange, unsigned status, json_t *json) {
    nm_reply(exchange, status, "application/json", nm_json_response(json));
}

static void release_owner(void *owner) {
    nm_release(owner);
}

static struct MHD_Response *share(const struct MHD_IoVec *pieces, int count, const void *owner) {
    struct MHD_Response *response =
        MHD_create_response_from_iovec(pieces, (unsigned)count, release_owner, (void *)owner);
    if (response)
        nm_retain(owner);
    return response;
}

void nm_reply_blob(nm_exchange *exchange, unsigned status, const char *media_type, nm_blob blob) {
    nm_reply(exchange, status, media_type, share(&(struct MHD_IoVec){blob.bytes, blob.size}, 1, blob.bytes));
}

static struct MHD_Response *share_output(const nm_output *output) {
    struct MHD_IoVec pieces[IOV_MAX];
    for (int i = 0; i < output->piece_count; i++)
        pieces[i] = (struct MHD_IoVec){output->pieces[i].bytes, output->pieces[i].size};
    return share(pieces, output->piece_count, output);
}

typedef struct output_cursor {
    const nm_output *output;
    int piece;
    size_t offset;
} output_cursor;

static ssize_t read_output(void *data, uint64_t position, char *out, size_t capacity) {
    (void)position;
    output_cursor *at = data;
    size_t filled = 0;
    while (filled < capacity && at->piece < at->output->piece_count) {
        const nm_piece *piece = &at->output->pieces[at->piece];
        size_t size = NM_MIN(capacity - filled, piece->size - at->offset);
        memcpy(out + filled, (const char *)piece->bytes + at->offset, size);
        filled += size;
        at->offset += size;
        if (at->offset == piece->size)
            *at = (output_cursor){at->output, at->piece + 1};
    }
    return (ssize_t)filled;
}

static void free_cursor(void *data) {
    output_cursor *at = data;
    nm_release(at->output);
    free(at);
}

static struct MHD_Response *stream_output(const nm_output *output) {
    output_cursor *at = malloc(sizeof *at);
    NM_TRY(at);
    *at = (output_cursor){nm_retain(output)};
    struct MHD_Response *response =
        MHD_create_response_from_callback(output->size, STREAM_BUFFER_BYTES, read_output, at, free_cursor);
    if (!response)
        free_cursor(at);
    return response;
}

// When a system call sends all that it can take at once and more remains, libmicrohttpd 0.9.75 believes that the socket
// is full and waits for ever. So a result past those bounds goes through a buffer.
void nm_reply_output(nm_exchange *exchange, const char *media_type, const nm_output *output) {
    bool fits_one_call = output->piece_count <= IOV_MAX && output->size <= MOST_BYTES_IN_A_CALL;
    nm_reply(exchange, MHD_HTTP_OK, media_type, fits_one_call ? share_output(output) : stream_output(output));
}
