// measure REQUEST.json RESULT THREADS RUNS: evaluates a request several times and prints what the best run cost, as
// JSON.
#include "core/base/parallel.h"
#include "proto/evaluate.h"
#include "server/files.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

static atomic_long allocations;

// The linker's --wrap sends every block's allocation through these, so the product itself counts nothing.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
#define COUNTED(function)                                                                                              \
    void *__real_##function(size_t bytes);                                                                             \
    void *__wrap_##function(size_t bytes);                                                                             \
    void *__wrap_##function(size_t bytes) {                                                                            \
        if (counting)                                                                                                  \
            allocations++;                                                                                             \
        return __real_##function(bytes);                                                                               \
    }
static bool counting; // off while timing, where threads would contend for the counter
COUNTED(malloc)
COUNTED(nm_slabs_acquire)
COUNTED(nm_pages_acquire)
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)

typedef struct cost {
    double seconds;
    size_t peak_bytes;
} cost;

static void require(bool succeeded, nm_ctx *ctx) {
    if (succeeded)
        return;
    fprintf(stderr, "measure: %s\n", ctx ? nm_ctx_error(ctx)->detail : "out of memory");
    exit(EXIT_FAILURE);
}

static nm_ctx *new_context(nm_pool *pool) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.pool = pool});
    require(ctx, NULL);
    return ctx;
}

static cost run_once(nm_pool *pool, const nm_compiled *compiled, const nm_request *request, const char *result) {
    nm_ctx *ctx = new_context(pool);
    nm_keeper keeper = {0};
    NM_AUTO const nm_answer *answer = nm_evaluate(ctx, compiled, request, NULL, &keeper);
    require(answer && (!result || nm_write_file(result, answer->output)), ctx);
    cost spent = {answer->run_seconds, nm_budget_peak(nm_ctx_budget(ctx))};
    nm_ctx_destroy(ctx);
    nm_release(keeper.inputs);
    return spent;
}

int main(int argc, char **argv) {
    if (argc != 5) {
        fputs("usage: measure REQUEST.json RESULT THREADS RUNS\n", stderr);
        return EXIT_FAILURE;
    }
    nm_pool *pool = nm_pool_create((int)strtol(argv[3], NULL, 10));
    require(pool, NULL);
    nm_ctx *reading = new_context(pool), *compiling = new_context(pool);
    size_t size = 0;
    NM_AUTO const char *text = nm_read_file(reading, argv[1], &size);
    json_auto_t *document = text ? nm_parse_json(reading, text, size) : NULL;
    nm_request request;
    require(document && nm_read_request(reading, &request, document), reading);
    NM_AUTO const nm_compiled *compiled = nm_compile_document(compiling, request.graph, NULL, request.graph_path);
    require(compiled, compiling);

    counting = true;
    cost best = run_once(pool, compiled, &request, argv[2]);
    counting = false;
    for (long run = strtol(argv[4], NULL, 10); run > 0; run--) {
        cost spent = run_once(pool, compiled, &request, NULL);
        best.seconds = NM_MIN(best.seconds, spent.seconds);
    }
    printf("{\"seconds\": %g, \"allocations\": %ld, \"peak_bytes\": %zu}\n", best.seconds, allocations,
           best.peak_bytes);
    nm_ctx_destroy(compiling);
    nm_ctx_destroy(reading);
    nm_pool_destroy(pool);
    return EXIT_SUCCESS;
}
