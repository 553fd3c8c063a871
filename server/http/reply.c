#include "server/http/reply.h"

#include "proto/describe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

void nm_reply_output(nm_exchange *exchange, const char *media_type, const nm_output *output) {
    struct MHD_IoVec *pieces = calloc((size_t)output->piece_count, sizeof *pieces);
    for (int i = 0; pieces && i < output->piece_count; i++)
        pieces[i] = (struct MHD_IoVec){output->pieces[i].bytes, output->pieces[i].size};
    nm_reply(exchange, MHD_HTTP_OK, media_type, pieces ? share(pieces, output->piece_count, output) : NULL);
    free(pieces);
}
