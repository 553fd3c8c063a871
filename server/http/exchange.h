// One request and its reply.
#pragma once

#include "proto/formats.h"
#include "server/http/http.h"

enum { NM_MAX_PARAMETERS = 2, NM_PARAMETER_BYTES = 128, NM_REQUEST_ID_BYTES = 65 };

#define NM_REQUEST_ID_HEADER "X-Request-Id"
#define NM_TOKEN_PARAMETER "access_token"

// A reply that is yet to be sent. reply.h fills it in.
typedef struct nm_outgoing {
    const char *media_type;
    const nm_output *content;      // or else a stream,
    struct MHD_Response *response; // which only has this
    size_t start, size;            // the part of the content that is sent
    nm_blob headers;               // names and values, each ending in NUL
    const char *code;              // a problem's
    int retry_seconds;
    char tag[80];
    const char *cache_control;
    bool stays_plain;  // it is not worth compressing
    bool lacks_header; // for want of memory
    bool is_negotiated, is_gzip;
    uv_work_t compression;
} nm_outgoing;

struct nm_exchange {
    nm_http *http;
    struct MHD_Connection *connection;
    const nm_route *route;
    nm_caller caller;
    char request_id[NM_REQUEST_ID_BYTES];
    char parameters[NM_MAX_PARAMETERS][NM_PARAMETER_BYTES];
    nm_blob body;  // a handler may take it
    nm_ctx *room;  // that the body is charged to
    void *state;   // a handler's counted object, released with the exchange
    void *reading; // likewise, for what it asks of the store

    unsigned status; // zero until there is a reply
    nm_outgoing reply;

    uint64_t began;             // uv_hrtime
    char method[16], path[160]; // for the log: cut at anything that could be a secret or need escaping
    nm_id created;              // for the log: the id of what it created
    bool is_head;
    bool lingers; // it lasts as long as its client wishes, which says nothing of the server's speed
    bool suspended;
    nm_handler *on_hang_up;
};

// Both borrowed, or NULL.
const char *nm_header(const nm_exchange *exchange, const char *name);
const char *nm_query_value(const nm_exchange *exchange, const char *name);
// The whole query but a token, as an object of strings. Replies with a problem and gives NULL if it is not UTF-8 or
// repeats a name.
json_t *nm_query_object(nm_exchange *exchange);

// The client's address, or that of the proxy before it.
void nm_peer_text(const nm_exchange *exchange, char *text, size_t capacity);
// Whether the client is on this machine, and no proxy for another.
bool nm_is_local(const nm_exchange *exchange);

// The connection rests until it is resumed; meanwhile `on_hang_up` is called, once, if the client closes its side.
void nm_exchange_suspend(nm_exchange *exchange, nm_handler *on_hang_up);
// Does nothing unless it is suspended.
void nm_exchange_resume(nm_exchange *exchange);

// libmicrohttpd's callbacks.
enum MHD_Result nm_exchange_advance(void *http, struct MHD_Connection *connection, const char *path, const char *method,
                                    const char *version, const char *upload, size_t *upload_size, void **slot);
void nm_exchange_end(void *unused, struct MHD_Connection *connection, void **slot,
                     enum MHD_RequestTerminationCode reason);
