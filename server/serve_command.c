// nodemill serve: the HTTP API.
#include "server/command.h"
#include "server/cores.h"
#include "server/service.h"

#include <math.h>
#include <stdlib.h>

#define AT(member) offsetof(nm_service_options, member)
static const nm_option option_table[] = {
    {"listen", "HOST:PORT", NM_OPTION_TEXT, AT(listen), "Where to listen; port 0 picks a free one", "127.0.0.1:8740"},
    {"data", "DIR", NM_OPTION_TEXT, AT(data), "Where graphs, assets and jobs are kept (default: nowhere that lasts)"},
    {"token-file", "FILE", NM_OPTION_TEXT, AT(token_file), "Lines of NAME ROLE TOKEN; read again on SIGHUP"},
    {"allow-origin", "ORIGIN", NM_OPTION_WORDS, AT(origins), "Lets its pages call; may be repeated, or be *"},
    {"allow-host", "NAME", NM_OPTION_WORDS, AT(hosts), "A domain name to answer to without tokens; likewise"},
    {"allow-anonymous", NULL, NM_OPTION_FLAG, AT(allows_anonymous), "Listens beyond loopback even without tokens"},
    {"log", "WHAT", NM_OPTION_TEXT, AT(log), "Lines on standard output: all, problems or none", "all"},
    {"gzip-mb", "N", NM_OPTION_NUMBER, AT(gzip_mb), "Largest reply to compress; 0 is none", "32", 0, 1024},
    {"workers", "N", NM_OPTION_INTEGER, AT(workers),
     "Jobs at once, and as many requests (default: one for each core, at least 2)", NULL, 1, 1024},
    {"threads", "N", NM_OPTION_INTEGER, AT(threads), "Threads for one evaluation (default: one for each core)", NULL, 1,
     1024},
    {"plan-cache-mb", "N", NM_OPTION_NUMBER, AT(plan_cache_mb), "Room for compiled graphs", "512", 0, 1e9},
    {"result-cache-mb", "N", NM_OPTION_NUMBER, AT(result_cache_mb), "Room for the results of nodes; 0 keeps none",
     "1024", 0, 1e9},
    {"result-cache-least-ms", "N", NM_OPTION_NUMBER, AT(result_cache_least_ms),
     "Quicker work is not kept there; 0 keeps all", "0.2", 0, 1e9},
    {"checkpoints-mb", "N", NM_OPTION_NUMBER, AT(checkpoints_mb), "Room for the states of simulations", "1024", 0, 1e9},
    {"kept-jobs", "N", NM_OPTION_INTEGER, AT(kept_jobs),
     "Finished jobs and batches to remember (default: 100000 with --data, else 10000)", NULL, 1, 1e8},
    {"results-mb", "N", NM_OPTION_INTEGER, AT(results_mb),
     "Room for them and their results (default: 20480 with --data, else 2048)", NULL, 1, 1e9},
    {"kept-hours", "N", NM_OPTION_NUMBER, AT(kept_hours), "How long they are remembered", "168", 1e-4, 1e9},
    {"drain-seconds", "N", NM_OPTION_NUMBER, AT(drain_seconds),
     "Time for running work after a signal (default: 20 with --data, else 0)", NULL, 0, 1e6},
    {"stuck-seconds", "N", NM_OPTION_NUMBER, AT(stuck_seconds),
     "Time past its limit or a cancel after which a worker is stuck", "10", 1e-3, 1e6},
    {"spare-seconds", "N", NM_OPTION_NUMBER, AT(spare_seconds), "Idle time before spare memory is given back", "5",
     0.05, 1e6},
};

static int run(int argc, char **argv) {
    int cores = nm_machine_cores();
    nm_service_options options = {
        .workers = NM_MAX(cores, 2), .threads = cores, .drain_seconds = -1, .limits = nm_default_limits()};
    options.limits.values[NM_LIMIT_SERVER_MEMORY] = floor(0.75 * nm_machine_megabytes());
    nm_parse_arguments(&nm_serve_command, &options, argc, argv);
    if (options.drain_seconds < 0)
        options.drain_seconds = options.data ? 20 : 0;
    if (!options.kept_jobs)
        options.kept_jobs = options.data ? 100000 : 10000;
    if (!options.results_mb)
        options.results_mb = options.data ? 20480 : 2048;
    bool served = nm_serve(&options);
    nm_text_list_release(&options.origins);
    nm_text_list_release(&options.hosts);
    return served ? EXIT_SUCCESS : EXIT_FAILURE;
}

const nm_command nm_serve_command = {
    .name = "serve",
    .summary = "Serves the HTTP API until it is interrupted.",
    .options = option_table,
    .option_count = NM_COUNT_OF(option_table),
    .takes = NM_TAKES_ALL_LIMITS,
    .limits_offset = AT(limits),
    .reads_environment = true,
    .run = run,
};
