// HTTP on a libuv loop. libmicrohttpd has no thread of its own here, so every callback runs on the loop, none may
// block, and nothing needs a lock. This layer knows nothing of what the routes mean.
#pragma once

#include "server/command.h"
#include "server/http/tokens.h"
#include "server/store/common.h"

#include <microhttpd.h>
#include <sys/queue.h>
#include <uv.h>

typedef struct nm_exchange nm_exchange;

// Replies, or suspends the exchange and replies later.
typedef void nm_handler(nm_exchange *exchange);

typedef struct nm_route {
    const char *method; // GET serves HEAD too
    const char *path;   // with up to two {parameters}, each running to the next slash
    nm_handler *handler;
    nm_clearance role; // the least that may call it; its operation in openapi.json says the same in "x-role"
    bool takes_body;
    int reads; // for `prepare`
} nm_route;

typedef struct nm_http_options {
    const char *address; // HOST:PORT
    const nm_route *routes;
    int route_count;
    const nm_limits *limits;
    nm_commons *commons;
    size_t gzip_bytes;      // the largest reply that is compressed
    const char *token_file; // or NULL
    nm_text_list origins, hosts;
    bool allows_anonymous;                                            // beyond loopback
    void (*observe)(const nm_exchange *exchange, bool was_delivered); // at the end of each
    bool (*prepare)(nm_exchange *exchange); // or NULL. False keeps it from its handler, until it is resumed unanswered
    void *service;                          // for handlers
} nm_http_options;

typedef struct nm_http {
    nm_http_options options;
    char url[96];
    bool draining;
    int exchange_count;

    nm_tokens *tokens; // NULL without a token file
    uint64_t next_request_id;
    struct MHD_Daemon *daemon;
    nm_ctx *heap;
    // Their budgets bound the bodies that are arriving or waiting. Public tokens have their own, so that whoever finds
    // one in a page cannot take the room of those who submit.
    nm_ctx *bodies, *public_bodies;
    int hang_ups; // an epoll set of the sockets of suspended exchanges
    uv_poll_t daemon_watch, hang_up_watch;
    uv_prepare_t before_waiting;
    uv_timer_t alarm;

    int client_count, most_clients; // this and the rest are for clients.c
    TAILQ_HEAD(, nm_client) awaited;
    uv_timer_t watch;
} nm_http;

// Raises the process's limit on open files to suit that on connections, or else lowers the latter.
void nm_http_fit_connections(nm_limits *limits);
// Says on standard error why it cannot. Its handles are closed with the loop, before nm_http_release.
NM_CHECKED bool nm_http_start(nm_http *http, uv_loop_t *loop, const nm_http_options *options);
// Reads the token file. If that fails, it says why on standard error and keeps the tokens that it had.
bool nm_http_load_tokens(nm_http *http);
// Stops listening, and answers 503 to further requests on open connections.
void nm_http_drain(nm_http *http);
// No exchange may be suspended.
void nm_http_release(nm_http *http);
