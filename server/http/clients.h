// Connections, and how long their clients keep the server waiting. A client must send or read 16 KB, or come to the end
// of a request or a reply, within each --idle-seconds. When connections or memory run short, the slowest go first.
#pragma once

#include "server/http/exchange.h"

typedef struct nm_client nm_client;

NM_CHECKED bool nm_clients_start(nm_http *http, uv_loop_t *loop);

// libmicrohttpd's callbacks: a connection has opened or closed; the first line of a request has come.
void nm_clients_observe(void *http, struct MHD_Connection *connection, void **slot,
                        enum MHD_ConnectionNotificationCode event);
void *nm_clients_begin_request(void *unused, const char *target, struct MHD_Connection *connection);

typedef enum nm_turn { NM_TO_BEGIN, NM_TO_SEND, NM_TO_READ, NM_TO_WAIT } nm_turn;
// Says what the exchange's client is to do next, and starts its time. NM_TO_BEGIN ends the exchange.
void nm_client_expect(nm_exchange *exchange, nm_turn turn);
// Whether its connection came when there were too many, and none that could make way.
bool nm_client_is_surplus(const nm_exchange *exchange);

// An unfinished upload that should give its room to one of `size` bytes, being larger or having stalled; or NULL.
nm_exchange *nm_clients_upload_to_drop(const nm_exchange *asker, size_t size);
// Cuts off the stalled reader that holds the largest reply, if there is one.
void nm_clients_drop_reader(nm_http *http);
