#include "server/monitor/monitor.h"

#include "core/base/text.h"
#include "server/http/timestamp.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// As nginx has it: the client left before there was a reply.
enum { STATUS_UNANSWERED = 499 };

bool nm_monitor_start(nm_monitor *monitor, const char *logged, int route_count) {
    bool is_silent = strcmp(logged, "none") == 0;
    *monitor = (nm_monitor){.logs_all = strcmp(logged, "all") == 0};
    if (!monitor->logs_all && !is_silent && strcmp(logged, "problems") != 0)
        return nm_complain("--log is '%s', but must be all, problems or none", logged);
    monitor->routes = calloc((size_t)route_count + 1, sizeof *monitor->routes);
    monitor->log = is_silent ? NULL : nm_log_open(STDOUT_FILENO);
    return (monitor->routes && (is_silent || monitor->log)) || nm_complain("cannot start the log");
}

void nm_monitor_stop(nm_monitor *monitor) {
    nm_log_close(monitor->log);
    free(monitor->routes);
}

static double now(void) {
    return (double)uv_hrtime() * 1e-9;
}

void nm_monitor_measure(nm_monitor *monitor, nm_measure measure, double seconds) {
    nm_latency_add(&monitor->latencies[measure], seconds, now());
}

nm_histogram nm_monitor_lately(nm_monitor *monitor, nm_measure measure) {
    return nm_latency_lately(&monitor->latencies[measure], now());
}

// A JSON object. Its values are ids, codes and names that were checked to need no escaping, and are short.
typedef struct line {
    char text[1024];
    size_t length;
} line;

NM_PRINTF(2) static void append(line *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(out->text + out->length, sizeof out->text - out->length, format, arguments);
    va_end(arguments);
    out->length = NM_MIN(out->length + (size_t)length, sizeof out->text - 1);
}

// Left out if it is NULL or empty.
static void add_text(line *out, const char *key, const char *text) {
    if (text && text[0])
        append(out, ",\"%s\":\"%s\"", key, text);
}

typedef enum level { INFO, WARNING, ERROR } level;

// False if such lines are not wanted.
static bool begin_line(const nm_monitor *monitor, line *out, level gravity, const char *event) {
    static const char *const levels[] = {[INFO] = "info", [WARNING] = "warning", [ERROR] = "error"};
    NM_TRY(monitor->log && !monitor->is_muted && (monitor->logs_all || gravity != INFO));
    out->length = 0;
    append(out, "{\"time\":\"%s\",\"level\":\"%s\",\"event\":\"%s\"", nm_timestamp_of(nm_wall_time()).text,
           levels[gravity], event);
    return true;
}

static void end_line(nm_monitor *monitor, line *out) {
    append(out, "}\n");
    monitor->dropped_lines += !nm_log_write(monitor->log, out->text, out->length);
}

static void count_reply(nm_route_tally *tally, unsigned status) {
    int i = 0;
    while (i < NM_STATUSES_A_ROUTE - 1 && tally->replies[i].status && tally->replies[i].status != status)
        i++;
    tally->replies[i].status = status;
    tally->replies[i].count++;
}

void nm_monitor_exchange(nm_monitor *monitor, const nm_exchange *exchange, bool was_delivered) {
    const nm_http_options *options = &exchange->http->options;
    nm_route_tally *tally =
        &monitor->routes[exchange->route ? exchange->route - options->routes : options->route_count];
    unsigned status = exchange->status ? exchange->status : STATUS_UNANSWERED;
    double seconds = (double)(uv_hrtime() - exchange->began) * 1e-9;
    size_t bytes = exchange->is_head ? 0 : exchange->reply.size;
    count_reply(tally, status);
    monitor->sent_bytes += was_delivered ? (int64_t)bytes : 0;
    if (!exchange->lingers) {
        nm_histogram_add(&tally->durations, seconds);
        nm_monitor_measure(monitor, NM_REQUESTS, seconds);
    }

    line out;
    level gravity = status >= MHD_HTTP_INTERNAL_SERVER_ERROR ? ERROR : status >= MHD_HTTP_BAD_REQUEST ? WARNING : INFO;
    if (!begin_line(monitor, &out, gravity, "request"))
        return;
    char peer[INET6_ADDRSTRLEN];
    nm_peer_text(exchange, peer, sizeof peer);
    append(&out, ",\"request_id\":\"%s\",\"method\":\"%s\",\"path\":\"%s\",\"status\":%u,\"ms\":%.3f,\"bytes\":%zu%s",
           exchange->request_id, exchange->method, exchange->path, status, seconds * 1e3, bytes,
           was_delivered ? "" : ",\"cut_off\":true");
    add_text(&out, "code", exchange->reply.code);
    add_text(&out, "id", exchange->created.text);
    add_text(&out, "caller", exchange->caller.name);
    add_text(&out, "peer", peer);
    end_line(monitor, &out);
}

void nm_monitor_job(nm_monitor *monitor, const nm_job *job) {
    bool has_run = job->started > 0;
    double waited = (has_run ? job->started : job->finished) - job->created;
    monitor->ended_jobs[job->state]++;
    if (job->state == NM_JOB_SUCCEEDED)
        nm_monitor_measure(monitor, NM_EVALUATIONS, job->result.run_seconds);
    if (has_run) {
        nm_monitor_measure(monitor, NM_JOB_WAITS, waited);
        nm_monitor_measure(monitor, NM_JOB_RUNS, job->finished - job->started);
    }

    line out;
    if (!begin_line(monitor, &out, job->state == NM_JOB_FAILED ? WARNING : INFO, "job"))
        return;
    add_text(&out, "request_id", job->sender.request_id);
    append(&out, ",\"id\":\"%s\",\"state\":\"%s\",\"graph\":\"%s\",\"wait_ms\":%.3f", job->id.text,
           nm_job_state_names[job->state], job->graph.text, waited * 1e3);
    if (has_run)
        append(&out, ",\"ms\":%.3f", (job->finished - job->started) * 1e3);
    if (job->state == NM_JOB_SUCCEEDED)
        append(&out, ",\"bytes\":%zu", job->result.size);
    if (job->row)
        append(&out, ",\"batch\":\"%s\",\"row\":%d", job->batch.text, job->row);
    add_text(&out, "code", job->state == NM_JOB_FAILED ? nm_code_name(job->error.code) : NULL);
    add_text(&out, "caller", job->sender.owner);
    add_text(&out, "worker", job->worker);
    end_line(monitor, &out);
}

void nm_monitor_batch(nm_monitor *monitor, const nm_job_batch *batch) {
    line out;
    if (!begin_line(monitor, &out, batch->counts[NM_JOB_FAILED] ? WARNING : INFO, "batch"))
        return;
    add_text(&out, "request_id", batch->sender.request_id);
    add_text(&out, "id", batch->id.text);
    for (int state = NM_JOB_SUCCEEDED; state < NM_JOB_STATE_COUNT; state++)
        append(&out, ",\"%s\":%d", nm_job_state_names[state], batch->counts[state]);
    add_text(&out, "caller", batch->sender.owner);
    end_line(monitor, &out);
}

void nm_monitor_store(nm_monitor *monitor, const char *trouble) {
    char detail[sizeof monitor->store_trouble];
    nm_text_copy(detail, sizeof detail, trouble ? trouble : "");
    for (char *c = detail; *c; c++)
        *c = (char)(*c == '"' || *c == '\\' || (unsigned char)*c < ' ' ? '\'' : *c);
    if (monitor->is_muted || strcmp(detail, monitor->store_trouble) == 0)
        return;
    memcpy(monitor->store_trouble, detail, sizeof detail);
    line out;
    if (!begin_line(monitor, &out, trouble ? ERROR : WARNING, trouble ? "store_unavailable" : "store_available"))
        return;
    add_text(&out, "detail", detail);
    end_line(monitor, &out);
}

void nm_monitor_tokens(nm_monitor *monitor, bool were_read, int count) {
    line out;
    if (!begin_line(monitor, &out, were_read ? INFO : ERROR, were_read ? "tokens_read" : "tokens_kept"))
        return;
    append(&out, ",\"count\":%d", count);
    end_line(monitor, &out);
}
