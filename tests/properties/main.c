// property-tests FOLDER SEEDS [NODE [TRIAL]]: tries every node type in every mode. SEEDS is 7 or 1-50. The graph of
// each trial that breaks a property goes to FOLDER. Trials run in child processes, so a crash costs only its own.
#include "core/base/parallel.h"
#include "core/graph/registry.h"
#include "tests/properties/dice.h"
#include "tests/properties/graphs.h"
#include "tests/properties/modes.h"
#include "tests/properties/trial.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

enum { LEAST_TRIALS = 8, LEAST_TRIALS_ON_GEOMETRY = 48, RETRIES = 8, MOST_WORKERS = 8, MOST_FINDINGS = 200 };

typedef struct trial {
    int seed, node, number;
} trial;

// What all processes share.
typedef struct board {
    atomic_int next_turn; // over seeds and nodes
    atomic_int outcomes[OUTCOME_COUNT];
    struct {
        trial at;
        bool is_busy;
    } workers[MOST_WORKERS];
    struct {
        bool has_run;
        bool has_run_with[MOST_AXES][MOST_CHOICES];
        nm_error refusal;
    } nodes[];
} board;

static struct {
    const char *folder;
    int first_seed, last_seed;
    const nm_node_type *node; // or NULL for all
} wanted;

static bool meets_geometry(const nm_node_type *type) {
    bool meets = type->role != NM_ROLE_CALL || (type->run && !type->foldable);
    for (int i = 0; i < type->inputs.count; i++)
        meets |= type->inputs.at[i].type == NM_GEOMETRY;
    return meets;
}

// NULL if the node has no such mode.
static json_t *graph_of(trial at, const modes *all, int attempt) {
    static const int rarities[] = {0, 12, 4, 2};
    const nm_node_type *type = nm_node_type_at(at.node);
    uint64_t seed = (uint64_t)at.seed << 32 | (uint64_t)(at.number * RETRIES + attempt);
    for (const char *letter = type->name; *letter; letter++) // a new node leaves the others' trials alone
        seed = seed * 0x100000001B3 ^ (uint8_t)*letter;
    seed_dice(seed, attempt > 0 ? 0 : rarities[(at.seed + at.number + at.number / all->count) % NM_COUNT_OF(rarities)]);
    return graph_around(type, at.number % all->count);
}

static void note_run(board *shared, trial at, const modes *all) {
    shared->nodes[at.node].has_run = true;
    for (int i = 0; i < all->axis_count; i++)
        shared->nodes[at.node].has_run_with[i][choice_in(all, at.number % all->count, i)] = true;
}

static void path_of(char path[static 4096], const char *name) {
    (void)snprintf(path, 4096, "%s/%s.json", wanted.folder, name);
}

// A graph that does not come to a result is followed by tamer ones, so that each mode is seen to run.
static void run_trial(board *shared, nm_pool *pool, trial at, const modes *all, bool keeps_graph) {
    for (int attempt = 0; attempt < RETRIES; attempt++) {
        json_auto_t *graph = graph_of(at, all, attempt);
        if (!graph)
            continue;
        char name[256], path[4096];
        (void)snprintf(name, sizeof name, "%s-%d-%d", nm_node_type_at(at.node)->name, at.seed, at.number);
        path_of(path, name);
        REQUIRE(!keeps_graph || json_dump_file(graph, path, JSON_COMPACT) == 0, "Cannot write %s.", path);
        outcome ended = try_graph(&shared->nodes[at.node].refusal, pool, graph);
        shared->outcomes[ended]++;
        if (ended == EVALUATED)
            note_run(shared, at, all);
        if (ended == EVALUATED || at.number >= all->count)
            return;
    }
}

// Goes on from the worker's last trial, if it was in the middle of a node.
static void work(board *shared, int worker) {
    nm_pool *pool = nm_pool_create(2);
    trial *at = &shared->workers[worker].at;
    for (bool *is_busy = &shared->workers[worker].is_busy;; *is_busy = false) {
        if (!*is_busy) {
            int turn = shared->next_turn++;
            *at = (trial){wanted.first_seed + turn / nm_node_type_count(), turn % nm_node_type_count()};
        }
        const nm_node_type *type = nm_node_type_at(at->node);
        if (at->seed > wanted.last_seed)
            break;
        modes all;
        list_modes(&all, type);
        int count = NM_MAX(all.count, meets_geometry(type) ? LEAST_TRIALS_ON_GEOMETRY : LEAST_TRIALS);
        for (*is_busy = true; (!wanted.node || wanted.node == type) && at->number < count; at->number++)
            run_trial(shared, pool, *at, &all, false);
    }
    nm_pool_destroy(pool);
}

static void replay(board *shared, trial at) {
    nm_pool *pool = nm_pool_create(2);
    modes all;
    list_modes(&all, nm_node_type_at(at.node));
    run_trial(shared, pool, at, &all, true);
    nm_pool_destroy(pool);
}

static pid_t start_worker(board *shared, int worker) {
    pid_t child = fork();
    REQUIRE(child >= 0, "Cannot start a process.");
    if (child == 0) {
        work(shared, worker);
        exit(EXIT_SUCCESS);
    }
    return child;
}

// The trial is run again, in silence, to write its graph.
static void report_finding(board *shared, trial at) {
    const char *name = nm_node_type_at(at.node)->name;
    fprintf(stderr, "FAILED: property-tests %s %d %s %d\n", wanted.folder, at.seed, name, at.number);
    pid_t child = fork();
    if (child == 0) {
        close(STDERR_FILENO);
        replay(shared, at);
        _exit(EXIT_SUCCESS);
    }
    waitpid(child, NULL, 0);
}

static int count_findings(board *shared) {
    pid_t children[MOST_WORKERS];
    int count = NM_MIN((int)uv_available_parallelism(), MOST_WORKERS), findings = 0;
    for (int i = 0; i < count; i++)
        children[i] = start_worker(shared, i);
    int status = 0;
    for (pid_t ended; (ended = wait(&status)) > 0;) {
        int worker = 0;
        while (worker < count - 1 && children[worker] != ended)
            worker++;
        findings += status != 0;
        if (status == 0 || !shared->workers[worker].is_busy) // a leak is found at the end
            continue;
        if (WIFSIGNALED(status))
            fprintf(stderr, "%s.\n", strsignal(WTERMSIG(status)));
        report_finding(shared, shared->workers[worker].at);
        shared->workers[worker].at.number++;
        if (findings < MOST_FINDINGS)
            children[worker] = start_worker(shared, worker);
    }
    return findings;
}

// A generator whose graphs were all refused would find nothing.
static int count_untried(const board *shared) {
    int untried = 0;
    for (int node = 0; node < nm_node_type_count(); node++) {
        const nm_node_type *type = nm_node_type_at(node);
        const char *refusal = shared->nodes[node].refusal.detail;
        if (wanted.node && wanted.node != type)
            continue;
        modes all;
        list_modes(&all, type);
        if (!shared->nodes[node].has_run && ++untried)
            fprintf(stderr, "%s never ran. %s\n", type->name, refusal);
        for (int i = 0; shared->nodes[node].has_run && i < all.axis_count; i++) {
            for (int choice = 0; choice < all.axes[i].count; choice++) {
                if (!shared->nodes[node].has_run_with[i][choice] && ++untried)
                    fprintf(stderr, "%s never ran with choice %d of %s. %s\n", type->name, choice, all.axes[i].name,
                            refusal);
            }
        }
    }
    return untried;
}

int main(int argc, char **argv) {
    REQUIRE(argc >= 3 && argc <= 5, "usage: property-tests FOLDER SEEDS [NODE [TRIAL]]");
    char *end = NULL;
    wanted.folder = argv[1];
    wanted.first_seed = (int)strtol(argv[2], &end, 10);
    wanted.last_seed = *end == '-' ? (int)strtol(end + 1, NULL, 10) : wanted.first_seed;
    REQUIRE(argc < 4 || (wanted.node = nm_node_type_find(argv[3])), "There is no node %s.", argv[3]);
    mkdir(wanted.folder, 0777);
    board *shared = mmap(NULL, sizeof *shared + (size_t)nm_node_type_count() * sizeof *shared->nodes,
                         PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    REQUIRE(shared != MAP_FAILED, "Out of memory.");

    int faults = 0;
    for (int node = 0; argc == 5 && node < nm_node_type_count(); node++) {
        if (nm_node_type_at(node) == wanted.node)
            replay(shared, (trial){wanted.first_seed, node, (int)strtol(argv[4], NULL, 10)});
    }
    if (argc < 5) {
        faults = count_findings(shared);
        faults += faults < MOST_FINDINGS ? count_untried(shared) : 0;
    }
    printf("Properties: %d graphs evaluated, %d stopped by a limit, %d refused; %d faults\n",
           shared->outcomes[EVALUATED], shared->outcomes[STOPPED], shared->outcomes[REFUSED], faults);
    return faults ? EXIT_FAILURE : EXIT_SUCCESS;
}
