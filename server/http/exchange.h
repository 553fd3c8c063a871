// One request and its reply.
#pragma once

#include "server/http/http.h"

enum { NM_MAX_PARAMETERS = 2, NM_PARAMETER_BYTES = 128, NM_REQUEST_ID_BYTES = 65 };

struct nm_exchange {
    nm_http *http;
    struct MHD_Connection *connection;
    const nm_route *route;
    nm_caller caller;
    char request_id[NM_REQUEST_ID_BYTES];
    char parameters[NM_MAX_PARAMETERS][NM_PARAMETER_BYTES];
    nm_blob body; // a handler may take it
    void *state;  // a handler's counted object, released with the exchange

    unsigned status; // zero until there is a reply
    struct MHD_Response *response;

    bool suspended;
    nm_handler *on_hang_up;
};

// Borrowed, or NULL.
const char *nm_header(const nm_exchange *exchange, const char *name);
// The whole query as an object of strings. Replies with a problem and gives NULL if it is not UTF-8 or repeats a name.
json_t *nm_query_object(nm_exchange *exchange);

// The connection rests until it is resumed; meanwhile `on_hang_up` is called, once, if the client closes its side.
void nm_exchange_suspend(nm_exchange *exchange, nm_handler *on_hang_up);
// Does nothing unless it is suspended.
void nm_exchange_resume(nm_exchange *exchange);

// libmicrohttpd's callbacks.
enum MHD_Result nm_exchange_advance(void *http, struct MHD_Connection *connection, const char *path, const char *method,
                                    const char *version, const char *upload, size_t *upload_size, void **slot);
void nm_exchange_end(void *unused, struct MHD_Connection *connection, void **slot,
                     enum MHD_RequestTerminationCode reason);
