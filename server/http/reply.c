#include "server/http/reply.h"

#include "core/base/utf8.h"
#include "proto/sink.h"
#include "server/http/conditions.h"

#include <stdio.h>
#include <string.h>

static void set_reply(nm_exchange *exchange, unsigned status, const char *media_type, const nm_output *content,
                      struct MHD_Response *response) {
    nm_outgoing *reply = &exchange->reply;
    if (reply->response)
        MHD_destroy_response(reply->response);
    nm_release(reply->content);
    exchange->status = status;
    reply->media_type = media_type;
    reply->content = content;
    reply->response = response;
    reply->size = content ? content->size : 0;
}

void nm_reply(nm_exchange *exchange, unsigned status, const char *media_type, struct MHD_Response *response) {
    set_reply(exchange, status, media_type, NULL, response);
}

void nm_reply_header(nm_exchange *exchange, const char *name, const char *format, ...) {
    char value[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    nm_replace_controls(value, ' '); // libmicrohttpd refuses even a tab
    nm_blob *headers = &exchange->reply.headers;
    size_t size = headers->size + strlen(name) + strlen(value) + 2;
    if (!NM_RESERVE(exchange->http->heap, headers->bytes, (int64_t)NM_MAX(size, 512))) {
        exchange->reply.lacks_header = true;
        return;
    }
    stpcpy(stpcpy(headers->bytes + headers->size, name) + 1, value);
    headers->size = size;
}

void nm_reply_empty(nm_exchange *exchange, unsigned status) {
    nm_reply(exchange, status, NULL, MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
}

static void reply_with_piece(nm_exchange *exchange, unsigned status, const char *media_type, nm_piece piece) {
    set_reply(exchange, status, media_type, piece.bytes ? nm_output_of(exchange->http->heap, &piece, 1) : NULL, NULL);
}

void nm_reply_json(nm_exchange *exchange, unsigned status, json_t *json) {
    nm_blob text = {0};
    if (nm_blob_from_json(exchange->http->heap, &text, json))
        nm_reply_blob(exchange, status, "application/json", text);
    else
        nm_reply(exchange, status, NULL, NULL);
    nm_release(text.bytes);
    json_decref(json);
}

void nm_reply_blob(nm_exchange *exchange, unsigned status, const char *media_type, nm_blob blob) {
    reply_with_piece(exchange, status, media_type, (nm_piece){blob.bytes, blob.size, blob.bytes});
}

void nm_reply_static(nm_exchange *exchange, const char *media_type, const void *bytes, size_t size) {
    reply_with_piece(exchange, MHD_HTTP_OK, media_type, (nm_piece){bytes, size});
}

void nm_reply_output(nm_exchange *exchange, const char *media_type, const nm_output *output) {
    set_reply(exchange, MHD_HTTP_OK, media_type, nm_retain(output), NULL);
}

bool nm_reply_is_needed(nm_exchange *exchange, const char *tag, const char *cache_control) {
    nm_outgoing *reply = &exchange->reply;
    snprintf(reply->tag, sizeof reply->tag, "%s", tag);
    reply->cache_control = cache_control;
    const char *known = nm_header(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH);
    nm_tag_match match = known ? nm_match_tag(known, reply->tag) : NM_NO_TAG;
    if (match == NM_NO_TAG)
        return true;
    nm_reply_empty(exchange, MHD_HTTP_NOT_MODIFIED);
    reply->is_gzip = match == NM_GZIP_TAG;
    return false;
}
