// sweep every|new ASSETS FILE...: runs each request or upload again and again, with one allocation denied or with a
// cancel at one poll. `every` tries all; `new` only those that are reached by calls not seen before. Findings go to
// standard error, and the counts to standard output as JSON.
#include "core/base/map.h"
#include "tests/sweeps/faults.h"
#include "tests/sweeps/serving.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A fault strikes an engine that is fresh, or one whose caches hold a run of the same request.
typedef enum pass { PARSING, COLD, WARM, PASS_COUNT } pass;

static const char *const pass_names[] = {"parsing", "cold", "warm"};
static const char *const fault_names[] = {"denial", "cancel"};
static const nm_code fault_codes[] = {NM_OUT_OF_MEMORY, NM_CANCELLED};

static struct {
    nm_ctx *ctx;
    bool tries_every;
    nm_holdings assets;
    nm_map seen_calls;
    fault *places;
    int place_count;
    long struck[FAULT_KIND_COUNT], absorbed, findings;
    char trial[512];
} sweep;

static void report(const char *finding, const char *detail) {
    sweep.findings++;
    fprintf(stderr, "FINDING %s: %s %s\n", sweep.trial, finding, detail);
    fault_print_calls();
}

static void on_crash(int number) {
    report("it crashed:", strsignal(number));
    _Exit(EXIT_FAILURE);
}

static void note_place(fault place, uint64_t calls) {
    if (!sweep.tries_every && nm_map_get(&sweep.seen_calls, calls) >= 0)
        return;
    if (!nm_map_put(sweep.ctx, &sweep.seen_calls, calls, 0) ||
        !NM_RESERVE(sweep.ctx, sweep.places, sweep.place_count + 1))
        abort();
    sweep.places[sweep.place_count++] = place;
}

static void start(serving *server, const subject *input, pass when) {
    *server = (serving){&sweep.assets, true};
    serving_start(server);
    if (when == WARM)
        serving_run(server, input, faults_end);
}

static bool is_right(const outcome *found, const outcome *right) {
    return found->error.code == NM_OK && memcmp(found->digest, right->digest, sizeof found->digest) == 0;
}

static void judge(const outcome *found, const outcome *right, fault_kind kind) {
    if (found->is_unexplained)
        report("it failed with no cause", "");
    else if (found->has_lost_error)
        report("it succeeded though its context had failed", "");
    else if (found->error.code == NM_OK && !is_right(found, right))
        report("it gave other bytes", "");
    else if (found->error.code != NM_OK && found->error.code != fault_codes[kind])
        report("it gave the wrong error:", found->error.detail);
    sweep.struck[kind] += fault_has_struck();
    sweep.absorbed += fault_has_struck() && found->error.code == NM_OK;
}

// False if the number of live blocks has changed.
static bool try_fault(const subject *input, const outcome *right, pass when, fault place) {
    snprintf(sweep.trial, sizeof sweep.trial, "%s, %s, %s %d", input->path, pass_names[when], fault_names[place.kind],
             place.number);
    long live = faults_live_blocks();
    serving server;
    start(&server, input, when);
    faults_arm(place);
    outcome found = serving_run(&server, input, faults_end);
    judge(&found, right, place.kind);
    outcome again = serving_run(&server, input, faults_end);
    if (!is_right(&again, right))
        report("the run after it was wrong.", again.error.detail);
    serving_stop(&server);
    return faults_live_blocks() == live;
}

static void survey(const subject *input, pass when) {
    serving server;
    start(&server, input, when);
    sweep.place_count = 0;
    faults_survey(note_place);
    if (when == PARSING) { // only as far as the other passes leave out
        nm_work work = {.engine = &server.engine, .order.request = input->content};
        json_decref(nm_work_parse(&work));
        faults_end();
        nm_ctx_destroy(work.task.ctx);
    } else {
        serving_run(&server, input, faults_end);
    }
    serving_stop(&server);
}

static void sweep_file(const char *path) {
    subject input = subject_read(path);
    snprintf(sweep.trial, sizeof sweep.trial, "%s, with no fault", path);
    serving server;
    start(&server, &input, COLD);
    outcome right = serving_run(&server, &input, faults_end);
    serving_stop(&server);
    if (right.error.code != NM_OK)
        report("it failed:", right.error.detail);
    for (pass when = 0; when < PASS_COUNT && right.error.code == NM_OK; when++) {
        if (!input.is_request && when != COLD)
            continue;
        if (input.is_request && when == COLD)
            input.parsed = nm_parse_json(sweep.ctx, input.content.bytes, input.content.size);
        survey(&input, when);
        for (int i = 0; i < sweep.place_count; i++) {
            // The C library keeps some things from their first use on, so only what happens again is a leak.
            int tries = 0;
            while (tries < 2 && !try_fault(&input, &right, when, sweep.places[i]))
                tries++;
            if (tries == 2)
                report("it leaked", "");
        }
    }
    json_decref(input.parsed);
    nm_release(input.content.bytes);
}

int main(int argc, char **argv) {
    if (argc < 4 || sodium_init() < 0 || !(sweep.ctx = nm_ctx_create(&(nm_ctx_options){0}))) {
        fputs("usage: sweep every|new ASSETS FILE...\n", stderr);
        return EXIT_FAILURE;
    }
    const struct sigaction last_words = {.sa_handler = on_crash};
    sigaction(SIGSEGV, &last_words, NULL);
    sigaction(SIGABRT, &last_words, NULL);
    sweep.tries_every = strcmp(argv[1], "every") == 0;
    sweep.assets = assets_read(argv[2]);
    for (int i = 3; i < argc; i++)
        sweep_file(argv[i]);
    printf("{\"denials\": %ld, \"cancels\": %ld, \"absorbed\": %ld, \"findings\": %ld}\n", sweep.struck[FAULT_DENIAL],
           sweep.struck[FAULT_CANCEL], sweep.absorbed, sweep.findings);
    nm_holdings_release(&sweep.assets);
    nm_map_release(&sweep.seen_calls);
    nm_release(sweep.places);
    nm_ctx_destroy(sweep.ctx);
    return sweep.findings ? EXIT_FAILURE : EXIT_SUCCESS;
}
