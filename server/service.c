#include "server/service.h"

#include "core/base/commons.h"
#include "core/base/pages.h"
#include "core/base/parallel.h"
#include "server/api/batch_views.h"
#include "server/api/deferred.h"
#include "server/api/reading.h"
#include "server/api/routes.h"
#include "server/command.h"
#include "server/http/clients.h"
#include "server/trimmer.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    READER_THREADS = 2,
    TICK_MILLISECONDS = 1000,
    TICKS_TO_HEARTBEAT = 15,
    DRAIN_CHECK_MILLISECONDS = 5,
    REPLY_MILLISECONDS = 5000, // for those that are on their way once all work has stopped
    BATCHES_AT_ONCE = 8,       // of the largest size
};

typedef struct process {
    nm_service service;
    uv_loop_t loop;
    uv_signal_t signals[2];
    uv_signal_t reload;
    uv_timer_t timer;
    uv_async_t shortage;
    nm_trimmer trimmer;
    int64_t ticks;
    int64_t tasks_seen;
    uint64_t drain_deadline;
} process;

static size_t bytes_of(double megabytes) {
    return (size_t)(megabytes * (1 << 20));
}

static void on_job_change(void *data, const nm_job *job) {
    nm_service *service = data;
    nm_events_observe(service, job);
    if (nm_job_is_over(job))
        nm_monitor_job(&service->monitor, job);
}

static void on_job_unwanted(void *data, const char *id) {
    nm_service *service = data;
    nm_runner_stop_job(&service->runner, id);
    nm_runner_stop_job(&service->call_runner, id);
}

// Clients connect again, and so start from the present state.
static void on_changes_lost(void *data) {
    nm_followers_dismiss(((nm_service *)data)->followers);
}

static void on_batch_change(void *data, const nm_job_batch *batch, bool in_bulk) {
    nm_service *service = data;
    nm_runner_observe_batch(&service->runner, batch);
    nm_events_observe_batch(service, batch);
    if (in_bulk)
        nm_events_observe_rows(service, batch);
    if (nm_batch_is_over(batch))
        nm_monitor_batch(&service->monitor, batch);
}

static void on_exchange_end(const nm_exchange *exchange, bool was_delivered) {
    nm_monitor_exchange(&nm_service_of(exchange)->monitor, exchange, was_delivered);
}

// Called again and again for as long as any work waits for memory.
static void give_way(uv_async_t *handle) {
    nm_service *service = handle->data;
    nm_plan_cache_shed(service->engine.plans);
    nm_result_cache_shed(service->engine.caches.results);
    nm_checkpoints_shed(service->engine.caches.checkpoints);
    nm_records_shed();
    nm_clients_drop_reader(&service->http);
    nm_pages_trim();
}

static void ask_for_room(void *shortage) {
    uv_async_send(shortage);
}

static bool make_commons(process *self) {
    nm_service *service = self->shortage.data = &self->service;
    const nm_commons_options options = {(size_t)nm_limit_amount(&service->options.limits, NM_LIMIT_SERVER_MEMORY),
                                        2 * service->options.workers + READER_THREADS, ask_for_room, &self->shortage};
    return uv_async_init(&self->loop, &self->shortage, give_way) == 0 &&
           (service->engine.commons = nm_commons_create(&options));
}

static bool make_engine(nm_service *service) {
    const nm_service_options *options = &service->options;
    const nm_limits *limits = &options->limits;
    nm_commons *commons = service->engine.commons;
    nm_ctx *heap = service->heap = nm_ctx_create(&(nm_ctx_options){.commons = commons, .is_keeper = true});
    NM_TRY(heap);
    service->engine = (nm_engine){
        .plans = nm_plan_cache_new(heap, bytes_of(options->plan_cache_mb)),
        .caches = {nm_checkpoints_new(heap, bytes_of(options->checkpoints_mb)),
                   nm_result_cache_new(heap, bytes_of(options->result_cache_mb), options->result_cache_least_ms * 1e-3),
                   nm_flights_new(heap)},
        .commons = commons,
        .limits = *limits};
    return !nm_failed(heap);
}

static bool open_store(nm_service *service, uv_loop_t *loop) {
    const nm_service_options *options = &service->options;
    const nm_store_options store = {
        .folder = options->data,
        .library_bytes = (size_t)nm_limit_amount(&options->limits, NM_LIMIT_STORE),
        .retention = {options->kept_jobs, bytes_of(options->results_mb), options->kept_hours * 3600},
        .queue = (int)nm_limit_amount(&options->limits, NM_LIMIT_QUEUE),
        .queued_rows = BATCHES_AT_ONCE * nm_limit_amount(&options->limits, NM_LIMIT_BATCH_ROWS),
        .observer = {on_job_change, on_batch_change, on_job_unwanted, on_changes_lost, service},
        .cluster = options->cluster,
        .has_clients = options->listen != NULL,
        .workers = options->workers,
        .limits = &options->limits};
    nm_error error;
    service->store =
        (options->cluster.nats ? nm_cluster_open : nm_local_store_open)(service->heap, loop, &store, &error);
    if (!service->store && options->cluster.nats)
        return nm_complain("cannot join the cluster. %s", error.detail);
    if (!service->store)
        return nm_complain("cannot open the store in %s. %s", options->data ? options->data : "a temporary folder",
                           error.detail);
    service->engine.library = service->store->library;
    service->jobs = service->store->jobs;
    return true;
}

static bool start_threads(nm_service *service, uv_loop_t *loop) {
    double stuck_seconds = service->options.stuck_seconds;
    NM_TRY(service->followers = nm_followers_new(service->heap, loop));
    NM_TRY(service->pool = nm_pool_create(service->options.threads));
    NM_TRY(service->evaluators = nm_workers_start(loop, service->options.workers, service->pool, stuck_seconds));
    NM_TRY(service->job_workers = nm_workers_start(loop, service->options.workers, service->pool, stuck_seconds));
    NM_TRY(service->readers = nm_workers_start(loop, READER_THREADS, service->pool, stuck_seconds));
    service->runner = (nm_runner){
        .engine = &service->engine, .jobs = service->jobs, .workers = service->job_workers, .heap = service->heap};
    service->call_runner = service->runner;
    service->call_runner.workers = service->evaluators;
    service->call_runner.takes_calls = true;
    nm_runner_start(&service->runner, loop);
    nm_runner_start(&service->call_runner, loop);
    return true;
}

nm_workers_status nm_service_workers(const nm_service *service) {
    nm_workers_status all = nm_workers_report(service->evaluators);
    nm_workers_status jobs = nm_workers_report(service->job_workers);
    all.busy += jobs.busy;
    all.stuck += jobs.stuck;
    all.unfinished += jobs.unfinished;
    all.finished += jobs.finished;
    return all;
}

static int unfinished_tasks(const nm_service *service) {
    return nm_service_workers(service).unfinished + nm_workers_report(service->readers).unfinished;
}

static bool has_worked(void *data) {
    process *self = data;
    int64_t before = self->tasks_seen;
    self->tasks_seen = nm_service_workers(&self->service).finished + nm_workers_report(self->service.readers).finished;
    return self->tasks_seen != before || unfinished_tasks(&self->service) > 0;
}

// A stuck worker would keep its job's lease for ever, and it has no /healthz to call for a restart.
static void watch_cluster(nm_service *service) {
    nm_monitor_store(&service->monitor, nm_jobs_report(service->jobs).trouble);
    if (service->options.listen || nm_service_workers(service).stuck == 0)
        return;
    nm_complain(
        "a worker is stuck: it goes on long after its time limit or a cancel. Ending, so that its job runs elsewhere");
    _exit(EXIT_FAILURE);
}

static void tick(uv_timer_t *timer) {
    process *self = timer->data;
    nm_service *service = &self->service;
    nm_store_tick(service->store);
    if (nm_store_is_shared(service->store))
        watch_cluster(service);
    if (++self->ticks % TICKS_TO_HEARTBEAT == 0)
        nm_followers_keep_alive(service->followers);
}

static void stop_once_replied(uv_timer_t *timer) {
    process *self = timer->data;
    bool replied = self->service.http.exchange_count == 0 || uv_now(&self->loop) > self->drain_deadline;
    if (replied && unfinished_tasks(&self->service) == 0 && !nm_store_is_busy(self->service.store))
        uv_stop(&self->loop);
}

// A job that is cut short goes back to the queue.
static void cut_short_once_drained(uv_timer_t *timer) {
    process *self = timer->data;
    nm_service *service = &self->service;
    bool is_working = unfinished_tasks(service) > 0 || nm_store_is_busy(service->store);
    if (is_working && uv_now(&self->loop) < self->drain_deadline)
        return;
    nm_workers_cancel_all(service->evaluators);
    nm_workers_cancel_all(service->job_workers);
    nm_workers_cancel_all(service->readers);
    nm_followers_dismiss(service->followers);
    if (nm_store_is_shared(service->store))
        nm_store_abandon(service->store, NULL);
    self->drain_deadline = uv_now(&self->loop) + REPLY_MILLISECONDS;
    uv_timer_start(timer, stop_once_replied, 0, DRAIN_CHECK_MILLISECONDS);
}

// A second signal has its default effect.
static void shut_down(uv_signal_t *handle, int signal_number) {
    (void)signal_number;
    process *self = handle->data;
    nm_service *service = &self->service;
    for (int i = 0; i < NM_COUNT_OF(self->signals); i++)
        uv_signal_stop(&self->signals[i]);
    if (service->options.listen)
        nm_http_drain(&service->http);
    nm_runner_stop_claiming(&service->runner);
    nm_runner_stop_claiming(&service->call_runner);
    nm_store_drain(service->store);
    self->drain_deadline = uv_now(&self->loop) + (uint64_t)(service->options.drain_seconds * 1e3);
    uv_timer_start(&self->timer, cut_short_once_drained, 0, DRAIN_CHECK_MILLISECONDS);
}

static void reload_tokens(uv_signal_t *handle, int signal_number) {
    (void)signal_number;
    nm_service *service = handle->data;
    if (!service->options.token_file)
        return;
    bool loaded = nm_http_load_tokens(&service->http);
    nm_monitor_tokens(&service->monitor, loaded, service->http.tokens->count);
}

static bool has_terminal(void) {
    int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (terminal >= 0)
        close(terminal);
    return terminal >= 0;
}

static bool watch_signals_and_time(process *self) {
    static const int signal_numbers[] = {SIGINT, SIGTERM};
    for (int i = 0; i < NM_COUNT_OF(self->signals); i++) {
        self->signals[i].data = self;
        NM_TRY(uv_signal_init(&self->loop, &self->signals[i]) == 0 &&
               uv_signal_start(&self->signals[i], shut_down, signal_numbers[i]) == 0);
    }
    self->reload.data = &self->service;
    // A service manager sends it to reload, whether or not there are tokens; a terminal sends it as it closes.
    if (self->service.options.token_file || !has_terminal())
        NM_TRY(uv_signal_init(&self->loop, &self->reload) == 0 &&
               uv_signal_start(&self->reload, reload_tokens, SIGHUP) == 0);
    self->timer.data = self;
    return uv_timer_init(&self->loop, &self->timer) == 0 &&
           uv_timer_start(&self->timer, tick, TICK_MILLISECONDS, TICK_MILLISECONDS) == 0;
}

static bool start(process *self) {
    nm_service *service = &self->service;
    nm_http_fit_connections(&service->options.limits);
    NM_TRY(nm_monitor_start(&service->monitor, service->options.log, nm_route_count));
    if (!make_commons(self) || !make_engine(service) || !watch_signals_and_time(self))
        return nm_complain("cannot start: the machine is out of memory or of file descriptors");
    NM_TRY(open_store(service, &self->loop));
    if (!start_threads(service, &self->loop))
        return nm_complain("cannot start %d workers and %d threads", service->options.workers,
                           service->options.threads);
    nm_trimmer_start(&self->trimmer, &self->loop, service->options.spare_seconds, has_worked, self);
    const nm_http_options http = {.address = service->options.listen,
                                  .routes = nm_routes,
                                  .route_count = nm_route_count,
                                  .limits = &service->options.limits,
                                  .commons = service->engine.commons,
                                  .gzip_bytes = bytes_of(service->options.gzip_mb),
                                  .token_file = service->options.token_file,
                                  .origins = service->options.origins,
                                  .hosts = service->options.hosts,
                                  .allows_anonymous = service->options.allows_anonymous,
                                  .observe = on_exchange_end,
                                  .prepare = nm_store_is_shared(service->store) ? nm_catch_up : NULL,
                                  .service = service};
    return !service->options.listen || nm_http_start(&service->http, &self->loop, &http);
}

static void close_handle(uv_handle_t *handle, void *unused) {
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

static void release(process *self) {
    nm_service *service = &self->service;
    nm_workers_stop(service->evaluators);
    nm_workers_stop(service->job_workers);
    nm_workers_stop(service->readers);
    nm_store_stop(service->store);
    uv_walk(&self->loop, close_handle, NULL);
    uv_run(&self->loop, UV_RUN_DEFAULT);
    uv_loop_close(&self->loop);
    nm_http_release(&service->http);
    nm_release(service->followers);
    nm_monitor_stop(&service->monitor);
    nm_release(service->catalogue.bytes);
    nm_release(service->examples.bytes);
    nm_runner_release(&service->runner);
    nm_release(service->engine.caches.checkpoints);
    nm_release(service->engine.caches.results);
    nm_release(service->engine.caches.flights);
    nm_release(service->engine.plans);
    nm_store_close(service->store);
    nm_ctx_destroy(service->heap);
    nm_pool_destroy(service->pool);
    nm_commons_destroy(service->engine.commons);
}

static void announce(const nm_service *service) {
    const nm_service_options *options = &service->options;
    if (options->listen)
        printf("nodemill%s is listening on %s\n",
               options->data || options->cluster.nats ? "" : ", which keeps nothing without --data,",
               service->http.url);
    else
        printf("nodemill is working for the cluster '%s' as '%s'\n", options->cluster.cluster, options->cluster.name);
    fflush(stdout);
}

bool nm_serve(const nm_service_options *options) {
    process self = {.service = {.options = *options, .started = uv_hrtime()}};
    if (uv_loop_init(&self.loop) != 0)
        return nm_complain("cannot start an event loop");
    bool started = start(&self);
    if (started) {
        self.service.monitor.is_muted = true; // scripts take the address from the first line
        while (nm_store_is_starting(self.service.store))
            uv_run(&self.loop, UV_RUN_ONCE);
        announce(&self.service);
        self.service.monitor.is_muted = false;
        uv_run(&self.loop, UV_RUN_DEFAULT);
    }
    release(&self);
    return started;
}
