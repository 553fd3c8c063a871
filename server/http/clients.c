#include "server/http/clients.h"

#include "server/http/problem.h"
#include "server/http/traffic.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_PROGRESS_BYTES = 16 << 10,
    LOOK_MILLISECONDS = 250,
    STALLED_MILLISECONDS = 2 * LOOK_MILLISECONDS, // progress is seen within one and a half
    LEAST_BYTES_WORTH_FREEING = 256 << 10,
};

struct nm_client {
    nm_http *http;
    int socket;
    nm_exchange *exchange; // NULL until the headers of a request have come
    nm_turn turn;
    bool is_surplus, is_dropped;
    uint64_t since; // uv_now of its latest progress
    uint64_t moved; // bytes, in both directions, when they last counted as progress
    TAILQ_ENTRY(nm_client) link;
};

static nm_client *client_of(struct MHD_Connection *connection) {
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static uint64_t waited(const nm_client *client) {
    return uv_now(client->http->watch.loop) - client->since;
}

static void look(uv_timer_t *timer);

// Those that the server waits for are in a list, in the order of their latest progress.
static void give_turn(nm_client *client, nm_turn turn) {
    nm_http *http = client->http;
    if (client->turn != NM_TO_WAIT)
        TAILQ_REMOVE(&http->awaited, client, link);
    client->turn = client->is_dropped ? NM_TO_WAIT : turn;
    if (client->turn == NM_TO_WAIT)
        return;
    client->since = uv_now(http->watch.loop);
    TAILQ_INSERT_TAIL(&http->awaited, client, link);
    if (!uv_is_active((uv_handle_t *)&http->watch))
        uv_timer_start(&http->watch, look, LOOK_MILLISECONDS, LOOK_MILLISECONDS);
}

// libmicrohttpd takes no reply in the middle of a request, so this one goes straight to the socket.
static void send_refusal(const nm_client *client, nm_problem problem, const nm_error *error) {
    json_auto_t *json = nm_describe_refusal(problem, error);
    char *body = json_dumps(json, JSON_COMPACT);
    if (!body)
        return;
    unsigned status = (unsigned)json_integer_value(json_object_get(json, "status"));
    char reply[2 * sizeof *error];
    snprintf(reply, sizeof reply,
             "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Type: application/problem+json\r\nContent-Length: "
             "%zu\r\n\r\n%s",
             status, MHD_get_reason_phrase_for(status), strlen(body), body);
    send(client->socket, reply, strlen(reply), MSG_DONTWAIT | MSG_NOSIGNAL);
    free(body);
    if (client->exchange)
        nm_reply_refusal(client->exchange, problem, *error); // for the log
}

// libmicrohttpd finds the socket shut on its next turn, and closes it.
static void drop(nm_client *client, nm_limit limit) {
    if (client->turn == NM_TO_SEND) {
        nm_error error = nm_limit_error(client->http->options.limits, limit, "%s",
                                        limit == NM_LIMIT_IDLE_SECONDS
                                            ? "The request came too slowly."
                                            : "The request came slowly, and another client needed its connection.");
        send_refusal(client, NM_TOO_SLOW, &error);
    } else if (client->turn == NM_TO_READ) {
        // Or the kernel would go on holding what it has not sent.
        setsockopt(client->socket, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1}, sizeof(struct linger));
    }
    shutdown(client->socket, SHUT_RDWR);
    client->is_dropped = true;
    client->http->client_count--;
    give_turn(client, NM_TO_WAIT);
}

static bool has_progressed(nm_client *client) {
    uint64_t moved = nm_socket_traffic(client->socket);
    NM_TRY(moved >= client->moved + LEAST_PROGRESS_BYTES);
    client->moved = moved;
    return true;
}

// libmicrohttpd waits for edges, and misses the end of a stream that comes together with its last bytes. Shutting the
// same side again makes another edge.
static void repeat_hang_up(const nm_client *client) {
    bool may_have_sent =
        client->turn == NM_TO_SEND || (client->turn == NM_TO_BEGIN && waited(client) < STALLED_MILLISECONDS);
    if (may_have_sent && recv(client->socket, &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT) == 0)
        shutdown(client->socket, SHUT_RD);
}

static void make_way(nm_http *http) {
    for (nm_client *slowest; http->client_count > http->most_clients && (slowest = TAILQ_FIRST(&http->awaited)) &&
                             waited(slowest) >= LOOK_MILLISECONDS;)
        drop(slowest, NM_LIMIT_CONNECTIONS);
}

static void look(uv_timer_t *timer) {
    nm_http *http = timer->data;
    double most = 1e3 * nm_limit_value(http->options.limits, NM_LIMIT_IDLE_SECONDS);
    nm_client *client = TAILQ_FIRST(&http->awaited);
    if (!client)
        uv_timer_stop(timer);
    for (nm_client *next; client && waited(client) >= LOOK_MILLISECONDS / 2; client = next) {
        next = TAILQ_NEXT(client, link);
        repeat_hang_up(client);
        bool is_late = (double)waited(client) >= most;
        if ((is_late || client->exchange) && has_progressed(client))
            give_turn(client, client->turn);
        else if (is_late)
            drop(client, NM_LIMIT_IDLE_SECONDS);
    }
    make_way(http);
}

bool nm_clients_start(nm_http *http, uv_loop_t *loop) {
    TAILQ_INIT(&http->awaited);
    http->watch.data = http;
    return uv_timer_init(loop, &http->watch) == 0;
}

static nm_client *welcome(nm_http *http, int socket) {
    nm_client *client = malloc(sizeof *client);
    if (!client) {
        shutdown(socket, SHUT_RDWR);
        return NULL;
    }
    *client = (nm_client){http, socket, .turn = NM_TO_WAIT};
    http->client_count++;
    make_way(http);
    client->is_surplus = http->client_count > http->most_clients;
    give_turn(client, NM_TO_BEGIN);
    return client;
}

void nm_clients_observe(void *http, struct MHD_Connection *connection, void **slot,
                        enum MHD_ConnectionNotificationCode event) {
    nm_client *client = *slot;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *slot = welcome(http, MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    } else if (client) {
        give_turn(client, NM_TO_WAIT);
        client->http->client_count -= !client->is_dropped;
        free(client);
        *slot = NULL;
    }
}

void *nm_clients_begin_request(void *unused, const char *target, struct MHD_Connection *connection) {
    (void)unused, (void)target;
    nm_client *client = client_of(connection);
    if (client)
        give_turn(client, NM_TO_SEND);
    return NULL;
}

void nm_client_expect(nm_exchange *exchange, nm_turn turn) {
    nm_client *client = client_of(exchange->connection);
    if (!client)
        return;
    client->exchange = turn == NM_TO_BEGIN ? NULL : exchange;
    give_turn(client, turn);
}

bool nm_client_is_surplus(const nm_exchange *exchange) {
    const nm_client *client = client_of(exchange->connection);
    return !client || client->is_surplus;
}

nm_exchange *nm_clients_upload_to_drop(const nm_exchange *asker, size_t size) {
    nm_exchange *largest = NULL;
    for (const nm_client *client = TAILQ_FIRST(&asker->http->awaited); client; client = TAILQ_NEXT(client, link)) {
        nm_exchange *other = client->exchange;
        if (client->turn != NM_TO_SEND || !other || other == asker || other->room != asker->room)
            continue;
        size_t held = nm_block_bytes(other->body.bytes);
        if ((held > size || waited(client) >= STALLED_MILLISECONDS) &&
            held > (largest ? nm_block_bytes(largest->body.bytes) : 0))
            largest = other;
    }
    return largest;
}

void nm_clients_drop_reader(nm_http *http) {
    nm_client *largest = NULL;
    size_t most = LEAST_BYTES_WORTH_FREEING;
    for (nm_client *client = TAILQ_FIRST(&http->awaited); client && waited(client) >= STALLED_MILLISECONDS;
         client = TAILQ_NEXT(client, link)) {
        const nm_output *content = client->turn == NM_TO_READ ? client->exchange->reply.content : NULL;
        if (content && content->size >= most) {
            largest = client;
            most = content->size;
        }
    }
    if (largest)
        drop(largest, NM_LIMIT_SERVER_MEMORY);
}
