// The fuzzers whose input is a request. It may have one member more, "then": members for further requests, which are
// evaluated through the caches. The last of them must give what it gives without.
#include "proto/describe.h"
#include "proto/sink.h"
#include "tests/fuzz/fuzzers.h"
#include "tests/fuzz/results.h"

#include <string.h>

enum { CACHE_BYTES = 8 << 20, MOST_FURTHER_REQUESTS = 3 };

static const nm_compiled *compile(const nm_request *request) {
    AUTO_WORK *ctx = open_work();
    const nm_compiled *compiled = nm_compile_document(ctx, request->graph, NULL, request->graph_path);
    outcome(ctx, compiled);
    return compiled;
}

static bool read_request(nm_request *request, const json_t *json) {
    AUTO_WORK *ctx = open_work();
    return outcome(ctx, nm_read_request(ctx, request, json));
}

// What a server does with a graph that it stores.
static void describe(const nm_compiled *compiled, const json_t *document) {
    AUTO_WORK *ctx = open_work();
    outcome(ctx, nm_id_of_document(ctx, &(nm_id){0}, document, NULL));
    json_auto_t *interface = nm_describe_interface(ctx, compiled->plan);
    REQUIRE(interface || nm_failed(ctx), "a graph's interface cannot be described");
}

typedef struct reply {
    char *bytes; // NULL for a refusal
    size_t size;
    nm_error error;
} reply;

static reply reply_of(nm_ctx *ctx, const nm_output *output) {
    if (!outcome(ctx, output))
        return (reply){.error = *nm_ctx_error(ctx)};
    return (reply){nm_output_join(harness_ctx(), output), output->size};
}

static reply evaluate_afresh(const nm_compiled *compiled, const nm_request *request) {
    NM_AUTO const nm_inputs *inputs = NULL;
    AUTO_WORK *ctx = open_work();
    NM_AUTO const nm_output *output = run_and_check(ctx, &inputs, compiled, request);
    return reply_of(ctx, output);
}

static reply evaluate_through(const nm_caches *caches, const nm_compiled *compiled, const nm_request *request) {
    nm_keeper keeper = {caches, "graph", request->profile};
    nm_ctx *ctx = open_work();
    const nm_answer *answer = nm_evaluate(ctx, compiled, request, NULL, &keeper);
    reply given = reply_of(ctx, answer ? answer->output : NULL);
    nm_release(answer);
    close_work(&ctx);
    nm_release(keeper.inputs);
    nm_release(keeper.profile);
    return given;
}

// A cache spares work, and so time and memory.
static bool ran_short(const reply *given) {
    return given->error.code == NM_CANCELLED || given->error.code == NM_MEMORY_LIMIT;
}

static void require_same(const reply *cached, const reply *fresh) {
    if (ran_short(cached) || ran_short(fresh))
        return;
    REQUIRE(!cached->bytes == !fresh->bytes, "the caches change the outcome: '%s' with them, '%s' without",
            cached->error.detail, fresh->error.detail);
    REQUIRE(!fresh->bytes || (cached->size == fresh->size && memcmp(cached->bytes, fresh->bytes, fresh->size) == 0),
            "the caches change the result:\n%.2000s\n%.2000s", cached->bytes, fresh->bytes);
}

static void evaluate_in_turn(const nm_compiled *compiled, json_t *first, const json_t *further) {
    NM_AUTO nm_checkpoints *checkpoints = nm_checkpoints_new(harness_ctx(), CACHE_BYTES);
    NM_AUTO nm_result_cache *results = nm_result_cache_new(harness_ctx(), CACHE_BYTES, 0);
    NM_AUTO nm_flights *flights = nm_flights_new(harness_ctx());
    const nm_caches caches = {checkpoints, results, flights};
    int count = (int)NM_MIN(json_array_size(further), MOST_FURTHER_REQUESTS);
    for (int turn = 0; turn <= count; turn++) {
        json_auto_t *json = json_copy(first);
        if (turn > 0)
            json_object_update(json, json_array_get(further, turn - 1));
        nm_request request;
        if (!read_request(&request, json))
            return;
        NM_AUTO reply cached = evaluate_through(&caches, compiled, &request);
        if (turn == count) {
            NM_AUTO reply fresh = evaluate_afresh(compiled, &request);
            require_same(&cached, &fresh);
        }
    }
}

static json_t *parse(nm_bytes input) {
    AUTO_WORK *ctx = open_work();
    json_t *json = nm_parse_json(ctx, input.data, input.size);
    outcome(ctx, json);
    return json;
}

static void evaluate(nm_bytes input, bool describes) {
    json_auto_t *json = parse(input);
    json_auto_t *further = json_incref(json_object_get(json, "then"));
    json_object_del(json, "then");
    nm_request request;
    NM_AUTO const nm_compiled *compiled = json && read_request(&request, json) ? compile(&request) : NULL;
    if (compiled && describes)
        describe(compiled, request.graph);
    if (compiled && json_is_object(json) && further)
        evaluate_in_turn(compiled, json, further);
    else if (compiled)
        nm_release(evaluate_afresh(compiled, &request).bytes);
}

static void run_document(nm_bytes input) {
    evaluate(input, true);
}

static void run_graph(nm_bytes input) {
    evaluate(input, false);
}

// Halves of two documents make none.
static bool never_cross(sample *input, const sample *other) {
    (void)input, (void)other;
    return false;
}

const fuzzer documents_fuzzer = {"documents", run_document, mutate_json_sample, cross_graphs};
const fuzzer clipper_fuzzer = {"clipper", run_graph, mutate_json_sample, never_cross};
const fuzzer graphs_fuzzer = {"graphs", run_graph, mutate_graph, cross_graphs};
