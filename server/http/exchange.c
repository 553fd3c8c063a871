#include "server/http/exchange.h"

#include "server/http/clients.h"
#include "server/http/framing.h"
#include "server/http/gate.h"
#include "server/http/listener.h"
#include "server/http/problem.h"
#include "server/http/sender.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>

// Many clients read no reply until they have sent everything, so this much of a refused body is read and dropped.
static const size_t most_discarded = (size_t)1 << 30;

const char *nm_header(const nm_exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

const char *nm_query_value(const nm_exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
}

// A name that is refused, or is there already, does not make the object grow.
static enum MHD_Result add_to_query(void *data, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    json_t **query = data;
    size_t size = json_object_size(*query);
    if (!name[0]) // a stray ampersand
        return MHD_YES;
    json_object_set_new(*query, name, json_string(value ? value : ""));
    if (json_object_size(*query) == size)
        json_decref(NM_TAKE(*query));
    return *query ? MHD_YES : MHD_NO;
}

json_t *nm_query_object(nm_exchange *exchange) {
    json_auto_t *query = json_object();
    MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, add_to_query, &query);
    if (query) {
        json_object_del(query, NM_TOKEN_PARAMETER);
        return json_incref(query);
    }
    nm_reply_problem(exchange, NM_INVALID_QUERY, "The query must be UTF-8 without %%00, and give each name once.");
    return NULL;
}

static const struct sockaddr *peer_of(const nm_exchange *exchange) {
    return MHD_get_connection_info(exchange->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
}

void nm_peer_text(const nm_exchange *exchange, char *text, size_t capacity) {
    if (uv_ip_name(peer_of(exchange), text, capacity) != 0)
        text[0] = '\0';
}

bool nm_is_local(const nm_exchange *exchange) {
    return nm_is_loopback(peer_of(exchange)) && !nm_header(exchange, "X-Forwarded-For") &&
           !nm_header(exchange, MHD_HTTP_HEADER_FORWARDED);
}

static int socket_of(const nm_exchange *exchange) {
    return MHD_get_connection_info(exchange->connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

// libmicrohttpd does not watch the socket of a suspended connection.
void nm_exchange_suspend(nm_exchange *exchange, nm_handler *on_hang_up) {
    exchange->suspended = true;
    exchange->on_hang_up = on_hang_up;
    nm_client_expect(exchange, NM_TO_WAIT);
    MHD_suspend_connection(exchange->connection);
    struct epoll_event event = {.events = EPOLLRDHUP | EPOLLONESHOT, .data.ptr = exchange};
    epoll_ctl(exchange->http->hang_ups, EPOLL_CTL_ADD, socket_of(exchange), &event);
}

void nm_exchange_resume(nm_exchange *exchange) {
    if (!exchange->suspended)
        return;
    exchange->suspended = false;
    epoll_ctl(exchange->http->hang_ups, EPOLL_CTL_DEL, socket_of(exchange), NULL);
    nm_client_expect(exchange, NM_TO_READ);
    MHD_resume_connection(exchange->connection);
}

static void refuse_for_lack_of_room(nm_exchange *exchange) {
    nm_reply_refusal(exchange, NM_BUSY,
                     nm_limit_error(exchange->http->options.limits, NM_LIMIT_BODY,
                                    "The server holds several times its largest body already. Try again shortly."));
    nm_release(NM_TAKE(exchange->body.bytes));
}

static void refuse_as_too_large(nm_exchange *exchange) {
    nm_limits limits = *exchange->http->options.limits;
    nm_limits_lower(&limits, NM_LIMIT_BODY, exchange->caller.body_mb, NM_SET_BY_TOKEN);
    nm_reply_refusal(exchange, NM_BODY_TOO_LARGE, nm_limit_error(&limits, NM_LIMIT_BODY, "The body is too large."));
    nm_release(NM_TAKE(exchange->body.bytes));
}

// Announcing a body takes its room, so those who announce much and send little must not be able to keep others out.
static void make_room(nm_exchange *exchange, size_t size) {
    const nm_http *http = exchange->http;
    double caller_mb = exchange->caller.body_mb;
    if (size > (size_t)nm_limit_amount(http->options.limits, NM_LIMIT_BODY) ||
        (caller_mb > 0 && (double)size > caller_mb * (1 << 20))) {
        refuse_as_too_large(exchange);
        return;
    }
    exchange->room = nm_caller_may(&exchange->caller, NM_FOR_SUBMIT) ? http->bodies : http->public_bodies;
    while (!exchange->status && !NM_RESERVE(exchange->room, exchange->body.bytes, (int64_t)size)) {
        nm_exchange *other = nm_clients_upload_to_drop(exchange, size);
        refuse_for_lack_of_room(other ? other : exchange);
    }
}

static bool wants_body(const nm_exchange *exchange) {
    return !exchange->status && exchange->route->takes_body;
}

#define PLAIN_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._"

static void label(nm_exchange *exchange, const char *method, const char *path) {
    const char *id = nm_header(exchange, NM_REQUEST_ID_HEADER);
    if (id && id[0] && strlen(id) < sizeof exchange->request_id && !id[strspn(id, PLAIN_CHARACTERS)])
        memcpy(exchange->request_id, id, strlen(id));
    else
        snprintf(exchange->request_id, sizeof exchange->request_id, "%016" PRIx64, exchange->http->next_request_id++);
    snprintf(exchange->method, sizeof exchange->method, "%.*s", (int)strspn(method, PLAIN_CHARACTERS), method);
    snprintf(exchange->path, sizeof exchange->path, "%.*s", (int)strspn(path, PLAIN_CHARACTERS "/"), path);
    exchange->is_head = strcmp(method, "HEAD") == 0;
}

static enum MHD_Result send_reply(nm_exchange *exchange) {
    nm_client_expect(exchange, NM_TO_READ);
    return nm_send_reply(exchange);
}

static enum MHD_Result begin(nm_exchange *exchange, const char *method, const char *path) {
    const char *length = nm_header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH);
    size_t announced = length ? strtoull(length, NULL, 10) : 0;
    label(exchange, method, path);
    nm_client_expect(exchange, NM_TO_SEND);
    if (!nm_admit_framing(exchange))
        return send_reply(exchange);
    nm_admit(exchange, method, path);
    if (!exchange->status && nm_client_is_surplus(exchange)) {
        nm_reply_refusal(exchange, NM_BUSY,
                         nm_limit_error(exchange->http->options.limits, NM_LIMIT_CONNECTIONS,
                                        "All of the server's connections are in use. Try again shortly."));
        nm_reply_header(exchange, MHD_HTTP_HEADER_CONNECTION, "close");
    }
    if (wants_body(exchange))
        make_room(exchange, announced);
    bool client_waits = nm_header(exchange, MHD_HTTP_HEADER_EXPECT) != NULL;
    return exchange->status && (client_waits || announced > most_discarded) ? send_reply(exchange) : MHD_YES;
}

static enum MHD_Result receive(nm_exchange *exchange, const char *bytes, size_t size) {
    nm_blob *body = &exchange->body;
    if (wants_body(exchange))
        make_room(exchange, body->size + size);
    if (wants_body(exchange) && body->bytes)
        memcpy(body->bytes + body->size, bytes, size);
    body->size += size;
    size_t largest = (size_t)nm_limit_amount(exchange->http->options.limits, NM_LIMIT_BODY);
    return body->size > largest + most_discarded ? MHD_NO : MHD_YES;
}

static enum MHD_Result handle(nm_exchange *exchange) {
    if (!exchange->status && exchange->http->draining)
        nm_reply_shutting_down(exchange);
    bool (*prepare)(nm_exchange *) = exchange->http->options.prepare;
    if (!exchange->status && (!prepare || prepare(exchange)))
        exchange->route->handler(exchange);
    return exchange->suspended ? MHD_YES : send_reply(exchange);
}

// Called with the headers, with each part of the body, at its end, and after each resumption.
enum MHD_Result nm_exchange_advance(void *http, struct MHD_Connection *connection, const char *path, const char *method,
                                    const char *version, const char *upload, size_t *upload_size, void **slot) {
    (void)version;
    nm_exchange *exchange = *slot;
    if (!exchange) {
        *slot = exchange = malloc(sizeof *exchange);
        if (!exchange)
            return MHD_NO;
        *exchange = (nm_exchange){.http = http, .connection = connection, .began = uv_hrtime()};
        exchange->http->exchange_count++;
        return begin(exchange, method, path);
    }
    size_t size = *upload_size;
    *upload_size = 0;
    return size ? receive(exchange, upload, size) : handle(exchange);
}

void nm_exchange_end(void *unused, struct MHD_Connection *connection, void **slot,
                     enum MHD_RequestTerminationCode reason) {
    (void)unused, (void)connection;
    nm_exchange *exchange = *slot;
    if (!exchange)
        return;
    exchange->http->options.observe(exchange, reason == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    nm_client_expect(exchange, NM_TO_BEGIN);
    nm_outgoing_release(&exchange->reply);
    nm_release(exchange->body.bytes);
    nm_release(exchange->state);
    nm_release(exchange->reading);
    exchange->http->exchange_count--;
    free(exchange);
    *slot = NULL;
}
