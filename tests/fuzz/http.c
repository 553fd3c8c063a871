// The fuzzer of routes, queries, headers and bodies. Two real servers run in this process, on loopback: one is open,
// and the other gets the requests that mention a token. An input is a request line without its version, headers, an
// empty line and a body. In it, $graph, $asset, $job and $batch stand for ids that the server has.
#include "core/kernels/strings.h"
#include "proto/ids.h"
#include "server/command.h"
#include "tests/fuzz/fuzzers.h"
#include "tests/fuzz/results.h"

#include <getopt.h>
#include <netinet/in.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define ADMIN_TOKEN "admin-0123456789abcdef"

enum { REPLY_BYTES = 1 << 16 };

static const struct {
    const char *placeholder, *request;
} things[] = {
    {"$graph", "POST /v1/graphs\nAuthorization: Bearer " ADMIN_TOKEN "\n\n"
               "{\"groups\": {\"Main\": {\"inputs\": [{\"name\": \"Size\", \"type\": \"float\"},"
               " {\"name\": \"Shape\", \"type\": \"geometry\"}], \"nodes\": {\"cube\": {\"type\": \"MeshCube\","
               " \"inputs\": [{\"input\": \"Size\"}]}}, \"outputs\": [{\"name\": \"Cube\", \"type\": \"geometry\","
               " \"value\": {\"node\": \"cube\"}}]}}}"},
    {"$asset", "POST /v1/assets\nAuthorization: Bearer " ADMIN_TOKEN "\n\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"},
    {"$job", "POST /v1/jobs\nAuthorization: Bearer " ADMIN_TOKEN "\n\n{\"graph\": \"$graph\", \"profile\": true}"},
    {"$batch", "POST /v1/batches?graph=$graph\nAuthorization: Bearer " ADMIN_TOKEN "\n\nname,Size\na,1\nb,2\n"},
};

typedef struct server {
    char option[48];
    pthread_t thread;
    uint16_t port;
    nm_id ids[NM_COUNT_OF(things)];
} server;

static server open_server = {"--allow-host=mill.test"}, guarded_server;
static struct sigaction stopping;

static void *serve(void *data) {
    char options[] = "serve --listen=127.0.0.1:0 --log=none --workers=1 --threads=1 --seconds=0.5 --memory-mb=16 "
                     "--elements=20000 --iterations=300 --body-mb=1 --batch-rows=8 --idle-seconds=0.1 "
                     "--plan-cache-mb=8 --checkpoints-mb=8 --result-cache-mb=8 --allow-origin=http://page.test";
    char *arguments[32];
    int count = 0;
    for (char *rest = options; rest;)
        arguments[count++] = strsep(&rest, " ");
    arguments[count++] = ((server *)data)->option;
    arguments[count] = NULL;
    optind = 0;
    REQUIRE(nm_serve_command.run(count, arguments) == EXIT_SUCCESS, "a server does not start");
    return NULL;
}

// A server gives its port on standard output.
static void start(server *self) {
    int ends[2], output = dup(STDOUT_FILENO);
    char line[256] = "";
    REQUIRE(pipe(ends) == 0 && dup2(ends[1], STDOUT_FILENO) >= 0 && !pthread_create(&self->thread, NULL, serve, self) &&
                read(ends[0], line, sizeof line - 1) > 0,
            "a server does not start");
    self->port = (uint16_t)strtol(strrchr(line, ':') + 1, NULL, 10);
    dup2(output, STDOUT_FILENO);
    close(output);
    close(ends[0]);
    close(ends[1]);
}

static void stop_servers(void) {
    sigaction(SIGTERM, &stopping, NULL);
    raise(SIGTERM);
    pthread_join(open_server.thread, NULL);
    pthread_join(guarded_server.thread, NULL);
}

static void start_servers(void) {
    int tokens = memfd_create("tokens", MFD_CLOEXEC);
    dprintf(tokens, "admin admin " ADMIN_TOKEN "\nann submit submit-0123456789abcdef body_mb=0.001\n"
                    "page evaluate evaluate-0123456789abcdef\nslow evaluate slow-0123456789abcdef rate=1\n");
    snprintf(guarded_server.option, sizeof guarded_server.option, "--token-file=/dev/fd/%d", tokens);
    // These signals stay the fuzzer's.
    struct sigaction interrupt, terminate;
    sigaction(SIGINT, NULL, &interrupt);
    sigaction(SIGTERM, NULL, &terminate);
    start(&open_server);
    start(&guarded_server);
    sigaction(SIGINT, &interrupt, NULL);
    sigaction(SIGTERM, &terminate, &stopping);
    atexit(stop_servers);
}

static void append_with_ids(nm_string_builder *out, const server *to, const char *text, const char *end) {
    for (const char *mark; (mark = memchr(text, '$', (size_t)(end - text)));) {
        nm_append_bytes(out, text, (size_t)(mark - text));
        const char *id = "$";
        text = mark + 1;
        for (int i = 0; i < NM_COUNT_OF(things); i++) {
            size_t length = strlen(things[i].placeholder);
            if ((size_t)(end - mark) >= length && memcmp(mark, things[i].placeholder, length) == 0) {
                id = to->ids[i].text;
                text = mark + length;
            }
        }
        nm_append_text(out, id);
    }
    nm_append_bytes(out, text, (size_t)(end - text));
}

static const char *find(const char *text, const char *end, const char *wanted) {
    const char *found = memmem(text, (size_t)(end - text), wanted, strlen(wanted));
    return found ? found : end;
}

static void write_request(nm_string_builder *out, const server *to, const char *text, const char *end) {
    const char *line_end = find(text, end, "\n"), *headers_end = find(text, end, "\n\n");
    NM_AUTO_STRING body = {out->ctx};
    append_with_ids(&body, to, headers_end < end ? headers_end + 2 : end, end);
    append_with_ids(out, to, text, line_end);
    char framing[96];
    snprintf(framing, sizeof framing, " HTTP/1.1\r\nConnection: close\r\nContent-Length: %zu", body.length);
    nm_append_text(out, framing);
    append_with_ids(out, to, line_end, headers_end);
    nm_append_text(out, find(line_end, headers_end, "\nHost:") == headers_end ? "\nHost: localhost\n\n" : "\n\n");
    nm_append_bytes(out, body.bytes ? body.bytes : "", body.length);
}

// The start of the reply, which lasts until the next.
static const char *call(const server *to, const char *text, size_t size) {
    static char reply[REPLY_BYTES], dropped[REPLY_BYTES];
    NM_AUTO_STRING request = {harness_ctx()};
    write_request(&request, to, text, text + size);
    const struct sockaddr_in address = {AF_INET, htons(to->port), {htonl(INADDR_LOOPBACK)}};
    int connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    // Closed in the ordinary way, thousands of connections a second would use up the ports.
    setsockopt(connection, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1}, sizeof(struct linger));
    REQUIRE(connect(connection, (const struct sockaddr *)&address, sizeof address) == 0, "the server is gone");
    send(connection, request.bytes, request.length, MSG_NOSIGNAL);
    ssize_t length = recv(connection, reply, sizeof reply - 1, MSG_WAITALL);
    reply[NM_MAX(length, 0)] = '\0';
    while (recv(connection, dropped, sizeof dropped, 0) > 0)
        continue;
    close(connection);
    return reply;
}

static void stock(server *self) {
    for (int i = 0; i < NM_COUNT_OF(things); i++) {
        const char *reply = call(self, things[i].request, strlen(things[i].request));
        const char *id = strstr(reply, "\"id\":\"");
        if (id)
            sscanf(id, "\"id\":\"%64[0-9a-f]", self->ids[i].text);
        REQUIRE(self->ids[i].text[0], "the server refuses its stock: %s", reply);
    }
}

static void check_reply(const char *reply) {
    REQUIRE(strncmp(reply, "HTTP/1.1 500", strlen("HTTP/1.1 500")) != 0, "the server blames itself: %s", reply);
    const char *body = strstr(reply, "\r\n\r\n");
    if (!body || !body[4] || find(reply, body, "Content-Type: application/problem+json") == body ||
        find(reply, body, "Content-Encoding") != body)
        return;
    json_auto_t *problem = json_loads(body, JSON_DISABLE_EOF_CHECK, NULL);
    REQUIRE(json_string_length(json_object_get(problem, "detail")) > 0, "a problem has no detail: %s", reply);
}

static void run(nm_bytes input) {
    if (!open_server.port) {
        start_servers();
        stock(&open_server);
        stock(&guarded_server);
    }
    const char *text = (const char *)input.data, *end = text + input.size;
    server *to = find(text, end, "Bearer") < end || find(text, end, "_token") < end ? &guarded_server : &open_server;
    const char *reply = call(to, text, input.size);
    check_reply(reply);
    if (strncmp(reply, "HTTP/1.1 204", strlen("HTTP/1.1 204")) == 0)
        stock(to);
}

static bool mutate(sample *input) {
    const uint8_t *headers_end = memmem(input->bytes, input->size, "\n\n", 2);
    return headers_end && ONE_IN(2) &&
           mutate_json_between(input, (size_t)(headers_end + 2 - input->bytes), input->size);
}

const fuzzer http_fuzzer = {"http", run, mutate};
