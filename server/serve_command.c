// nodemill serve, the HTTP API; and nodemill worker, which is the same without HTTP.
#include "server/command.h"
#include "server/cores.h"
#include "server/service.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define AT(member) offsetof(nm_service_options, member)
static const nm_option servers_options[] = {
    {"listen", "HOST:PORT", NM_OPTION_TEXT, AT(listen), "Where to listen; port 0 picks a free one", "127.0.0.1:8740"},
    {"data", "DIR", NM_OPTION_TEXT, AT(data), "Where graphs, assets and jobs are kept (default: nowhere that lasts)"},
    {"token-file", "FILE", NM_OPTION_TEXT, AT(token_file), "Lines of NAME ROLE TOKEN; read again on SIGHUP"},
    {"allow-origin", "ORIGIN", NM_OPTION_WORDS, AT(origins), "Lets its pages call; may be repeated, or be *"},
    {"allow-host", "NAME", NM_OPTION_WORDS, AT(hosts), "A domain name to answer to without tokens; likewise"},
    {"allow-anonymous", NULL, NM_OPTION_FLAG, AT(allows_anonymous), "Listens beyond loopback even without tokens"},
    {"gzip-mb", "N", NM_OPTION_NUMBER, AT(gzip_mb), "Largest reply to compress; 0 is none", "32", 0, 1024},
    {"kept-jobs", "N", NM_OPTION_INTEGER, AT(kept_jobs),
     "Finished jobs and batches to remember (default: 100000 with --data or --nats, else 10000)", NULL, 1, 1e8},
    {"results-mb", "N", NM_OPTION_INTEGER, AT(results_mb),
     "Room for them and their results (default: 20480 with --data or --nats, else 2048)", NULL, 1, 1e9},
    {"kept-hours", "N", NM_OPTION_NUMBER, AT(kept_hours), "How long they are remembered", "168", 1e-4, 1e9},
    {"lease-seconds", "N", NM_OPTION_NUMBER, AT(cluster.lease_seconds),
     "Silence after which a worker's job runs elsewhere", "15", 0.2, 3600},
};

static const nm_option shared_options[] = {
    {"log", "WHAT", NM_OPTION_TEXT, AT(log), "Lines on standard output: all, problems or none", "all"},
    {"workers", "N", NM_OPTION_INTEGER, AT(workers),
     "Jobs at once, and as many requests (default: one for each core, at least 2)", NULL, 0, 1024},
    {"threads", "N", NM_OPTION_INTEGER, AT(threads), "Threads for one evaluation (default: one for each core)", NULL, 1,
     1024},
    {"plan-cache-mb", "N", NM_OPTION_NUMBER, AT(plan_cache_mb), "Room for compiled graphs", "512", 0, 1e9},
    {"result-cache-mb", "N", NM_OPTION_NUMBER, AT(result_cache_mb), "Room for the results of nodes; 0 keeps none",
     "1024", 0, 1e9},
    {"result-cache-least-ms", "N", NM_OPTION_NUMBER, AT(result_cache_least_ms),
     "Quicker work is not kept there; 0 keeps all", "0.2", 0, 1e9},
    {"checkpoints-mb", "N", NM_OPTION_NUMBER, AT(checkpoints_mb), "Room for the states of simulations", "1024", 0, 1e9},
    {"drain-seconds", "N", NM_OPTION_NUMBER, AT(drain_seconds),
     "Time for running work after a signal (default: 20 with --data or --nats, else 0)", NULL, 0, 1e6},
    {"stuck-seconds", "N", NM_OPTION_NUMBER, AT(stuck_seconds),
     "Time past its limit or a cancel after which a worker is stuck", "10", 1e-3, 1e6},
    {"spare-seconds", "N", NM_OPTION_NUMBER, AT(spare_seconds), "Idle time before spare memory is given back", "5",
     0.05, 1e6},
    {"nats", "URL", NM_OPTION_TEXT, AT(cluster.nats),
     "Joins a cluster through these NATS servers, with commas between them"},
    {"cluster", "NAME", NM_OPTION_TEXT, AT(cluster.cluster), "Tells clusters that share NATS apart", "nodemill"},
    {"name", "NAME", NM_OPTION_TEXT, AT(cluster.name),
     "This member's, in status and metrics (default: its host and process id)"},
    {"nats-replicas", "N", NM_OPTION_INTEGER, AT(cluster.replicas),
     "Copies of the cluster's data (default: 3, or 1 on a single server)", NULL, 1, 5},
    {"nats-credentials", "FILE", NM_OPTION_TEXT, AT(cluster.credentials),
     "A NATS user's .creds file. A password or a token goes in the URL"},
    {"nats-ca", "FILE", NM_OPTION_TEXT, AT(cluster.authority), "Certificates to trust for TLS to NATS"},
    {"nats-certificate", "FILE", NM_OPTION_TEXT, AT(cluster.certificate),
     "This member's certificate, where NATS asks for one"},
    {"nats-key", "FILE", NM_OPTION_TEXT, AT(cluster.key), "Its private key"},
};

// The two of a server's limits that mean something to a worker, and what lets all members be started alike.
static const nm_option workers_options[] = {
    {"data", "DIR", NM_OPTION_TEXT, AT(data), "Not used, as on a front end: NATS keeps everything"},
    {"server-memory-mb", "N", NM_OPTION_WHOLE, AT(limits.values[NM_LIMIT_SERVER_MEMORY]),
     "Memory of the whole worker (default: 75% of the machine's)", NULL, 32, 1e9},
    {"store-mb", "N", NM_OPTION_WHOLE, AT(limits.values[NM_LIMIT_STORE]),
     "Room for the graphs and assets that it has used", "2048", 1, 1e9},
};

#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
static const char name_characters[] = LETTERS_AND_DIGITS "-_.";
enum { MOST_NAME_BYTES = 63 };

static bool is_name(const char *text, const char *characters) {
    return text[0] && strlen(text) <= MOST_NAME_BYTES && !text[strspn(text, characters)];
}

static bool check_options(const nm_service_options *options) {
    const nm_cluster_options *cluster = &options->cluster;
    if (!cluster->nats)
        return options->listen
                   ? options->workers > 0 || nm_complain("--workers is 0, which needs --nats: nothing would evaluate")
                   : nm_complain("worker needs --nats URL");
    if (!options->listen && options->workers == 0)
        return nm_complain("--workers is 0, so this worker would do nothing");
    if (cluster->key && !cluster->certificate)
        return nm_complain("--nats-key needs --nats-certificate");
    if (!is_name(cluster->cluster, LETTERS_AND_DIGITS "-_"))
        return nm_complain("--cluster is '%s', but must be up to %d letters, digits, hyphens and underscores",
                           cluster->cluster, MOST_NAME_BYTES);
    return is_name(cluster->name, name_characters) ||
           nm_complain("--name is '%s', but must be up to %d letters, digits, dots, hyphens and underscores",
                       cluster->name, MOST_NAME_BYTES);
}

static void name_after_host(char name[MOST_NAME_BYTES + 1]) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    int length = (int)strspn(host, name_characters);
    snprintf(name, MOST_NAME_BYTES + 1, "%.*s-%d", NM_MIN(length, 48), host, getpid());
}

static int run(const nm_command *command, nm_limits limits, int argc, char **argv) {
    int cores = nm_machine_cores();
    char name[MOST_NAME_BYTES + 1];
    name_after_host(name);
    nm_service_options options = {
        .cluster.name = name, .workers = NM_MAX(cores, 2), .threads = cores, .drain_seconds = -1, .limits = limits};
    options.limits.values[NM_LIMIT_SERVER_MEMORY] = floor(0.75 * nm_machine_megabytes());
    nm_parse_arguments(command, &options, argc, argv);
    bool lasts = options.data || options.cluster.nats;
    if (options.drain_seconds < 0)
        options.drain_seconds = lasts ? 20 : 0;
    if (!options.kept_jobs)
        options.kept_jobs = lasts ? 100000 : 10000;
    if (!options.results_mb)
        options.results_mb = lasts ? 20480 : 2048;
    int status = !check_options(&options) ? NM_EXIT_USAGE : nm_serve(&options) ? EXIT_SUCCESS : EXIT_FAILURE;
    nm_text_list_release(&options.origins);
    nm_text_list_release(&options.hosts);
    return status;
}

static int serve(int argc, char **argv) {
    return run(&nm_serve_command, nm_default_limits(), argc, argv);
}

// A job brings the limits of the front end that accepted it. A worker's own are for lowering those.
static int work(int argc, char **argv) {
    nm_limits limits = nm_default_limits();
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++) {
        if (nm_limit_table[limit].scope == NM_OF_WORK)
            limits.values[limit] = 0;
    }
    return run(&nm_worker_command, limits, argc, argv);
}

const nm_command nm_serve_command = {
    .name = "serve",
    .summary = "Serves the HTTP API until it is interrupted.",
    .options = servers_options,
    .option_count = NM_COUNT_OF(servers_options),
    .more_options = shared_options,
    .more_count = NM_COUNT_OF(shared_options),
    .takes = NM_TAKES_ALL_LIMITS,
    .limits_offset = AT(limits),
    .reads_environment = true,
    .run = serve,
};

const nm_command nm_worker_command = {
    .name = "worker",
    .summary = "Evaluates for a cluster until it is interrupted.",
    .options = shared_options,
    .option_count = NM_COUNT_OF(shared_options),
    .more_options = workers_options,
    .more_count = NM_COUNT_OF(workers_options),
    .takes = NM_TAKES_WORK_LIMITS,
    .limits_offset = AT(limits),
    .reads_environment = true,
    .run = work,
};
