#include "server/http/http.h"

#include "server/http/clients.h"
#include "server/http/exchange.h"
#include "server/http/listener.h"
#include "server/http/sites.h"

#include <sodium.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    CONNECTION_BYTES = 64 << 10, // for the headers of a request and its reply, and for reading
    SURPLUS_CONNECTIONS = 8,     // that are accepted, to be refused or to take the place of a slow one
    SPARE_DESCRIPTORS = 32,
    TOKEN_BYTES = 256 << 20,
    BODIES_AT_ONCE = 8,  // of the largest size
    PARTS_OF_MEMORY = 8, // the server's, of which bodies may have one
};

void nm_http_fit_connections(nm_limits *limits) {
    rlim_t wanted = (rlim_t)nm_limit_amount(limits, NM_LIMIT_CONNECTIONS),
           spare = SPARE_DESCRIPTORS + SURPLUS_CONNECTIONS;
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = NM_MAX(files.rlim_cur, NM_MIN(files.rlim_max, wanted + spare));
    setrlimit(RLIMIT_NOFILE, &files);
    limits->values[NM_LIMIT_CONNECTIONS] = (double)NM_MIN(wanted, NM_MAX(files.rlim_cur, 2 * spare) - spare);
}

// These two only end the loop's wait; run_daemon follows on its next turn.
static void wake_on_socket(uv_poll_t *handle, int status, int events) {
    (void)handle, (void)status, (void)events;
}

static void wake_on_alarm(uv_timer_t *handle) {
    (void)handle;
}

static void run_daemon(uv_prepare_t *handle) {
    nm_http *http = handle->data;
    MHD_run(http->daemon);
    MHD_UNSIGNED_LONG_LONG milliseconds = 0;
    if (MHD_get_timeout(http->daemon, &milliseconds) == MHD_YES)
        uv_timer_start(&http->alarm, wake_on_alarm, milliseconds, 0);
}

static void report_hang_ups(uv_poll_t *handle, int status, int events) {
    (void)status, (void)events;
    const nm_http *http = handle->data;
    for (struct epoll_event event; epoll_wait(http->hang_ups, &event, 1, 0) == 1;) {
        nm_exchange *exchange = event.data.ptr;
        exchange->on_hang_up(exchange);
    }
}

// "%00" would end a path or a value early. It becomes a byte that no UTF-8 has, and is refused as such.
static size_t unescape(void *unused, struct MHD_Connection *connection, char *text) {
    (void)unused, (void)connection;
    size_t length = MHD_http_unescape(text);
    for (char *at = text; (at = memchr(at, '\0', length - (size_t)(at - text)));)
        *at = '\xff';
    return length;
}

static struct MHD_Daemon *start_daemon(nm_http *http, int listener) {
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener},
        {MHD_OPTION_CONNECTION_LIMIT, http->most_clients + SURPLUS_CONNECTIONS},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_BYTES},
        {MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1},
        {MHD_OPTION_END},
    };
    return MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, nm_exchange_advance, http,
                            MHD_OPTION_NOTIFY_COMPLETED, nm_exchange_end, NULL, MHD_OPTION_NOTIFY_CONNECTION,
                            nm_clients_observe, http, MHD_OPTION_URI_LOG_CALLBACK, nm_clients_begin_request, NULL,
                            MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
}

static bool join_loop(nm_http *http, uv_loop_t *loop) {
    int daemon_events = MHD_get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    http->hang_up_watch.data = http->before_waiting.data = http;
    return uv_poll_init(loop, &http->daemon_watch, daemon_events) == 0 &&
           uv_poll_start(&http->daemon_watch, UV_READABLE, wake_on_socket) == 0 &&
           uv_poll_init(loop, &http->hang_up_watch, http->hang_ups) == 0 &&
           uv_poll_start(&http->hang_up_watch, UV_READABLE, report_hang_ups) == 0 &&
           uv_timer_init(loop, &http->alarm) == 0 && uv_prepare_init(loop, &http->before_waiting) == 0 &&
           uv_prepare_start(&http->before_waiting, run_daemon) == 0;
}

bool nm_http_load_tokens(nm_http *http) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = TOKEN_BYTES});
    nm_tokens *tokens =
        ctx ? nm_read_tokens(ctx, http->options.token_file, http->options.limits->values[NM_LIMIT_RATE]) : NULL;
    if (tokens) {
        nm_release(http->tokens);
        http->tokens = tokens;
    } else {
        nm_complain("%s", ctx ? nm_ctx_error(ctx)->detail : "out of memory");
    }
    nm_ctx_destroy(ctx);
    return tokens != NULL;
}

static nm_ctx *make_room_for_bodies(const nm_http_options *options) {
    int64_t largest = nm_limit_amount(options->limits, NM_LIMIT_BODY);
    int64_t share = nm_limit_amount(options->limits, NM_LIMIT_SERVER_MEMORY) / PARTS_OF_MEMORY;
    // A body of unknown length doubles as it grows, and is copied as it does.
    size_t bytes = (size_t)NM_CLAMP(share, 3 * largest, BODIES_AT_ONCE * largest);
    return nm_ctx_create(&(nm_ctx_options){bytes, .commons = options->commons, .is_keeper = true});
}

bool nm_http_start(nm_http *http, uv_loop_t *loop, const nm_http_options *options) {
    signal(SIGPIPE, SIG_IGN);
    *http = (nm_http){.options = *options, .hang_ups = epoll_create1(EPOLL_CLOEXEC)};
    randombytes_buf(&http->next_request_id, sizeof http->next_request_id);
    NM_TRY(nm_check_site_options(options) && (!options->token_file || nm_http_load_tokens(http)));
    int listener = nm_listen(options->address, http->tokens || options->allows_anonymous, http->url, sizeof http->url);
    NM_TRY(listener >= 0);
    http->bodies = make_room_for_bodies(options);
    http->public_bodies = make_room_for_bodies(options);
    http->heap = nm_ctx_create(&(nm_ctx_options){.commons = options->commons, .is_keeper = true});
    http->most_clients = (int)nm_limit_amount(options->limits, NM_LIMIT_CONNECTIONS);
    http->daemon = nm_clients_start(http, loop) ? start_daemon(http, listener) : NULL;
    return (http->bodies && http->public_bodies && http->heap && http->daemon && join_loop(http, loop)) ||
           nm_complain("cannot start the HTTP server");
}

void nm_http_drain(nm_http *http) {
    http->draining = true;
    int listener = MHD_quiesce_daemon(http->daemon);
    if (listener >= 0)
        close(listener);
}

void nm_http_release(nm_http *http) {
    if (http->daemon)
        MHD_stop_daemon(http->daemon);
    if (http->hang_ups > 0)
        close(http->hang_ups);
    nm_release(http->tokens);
    nm_ctx_destroy(http->heap);
    nm_ctx_destroy(http->bodies);
    nm_ctx_destroy(http->public_bodies);
}
