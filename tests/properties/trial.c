#include "tests/properties/trial.h"

#include "core/base/limits.h"
#include "core/fields/bundle.h"
#include "core/fields/list.h"
#include "core/geometry/validate.h"
#include "proto/evaluate.h"
#include "proto/sink.h"
#include "tests/properties/dice.h"
#include "tests/properties/round_trip.h"
#include "tests/properties/watchdog.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MICROSECONDS_TO_CANCEL = 100000 };

static const nm_limits limits = {.values = {[NM_LIMIT_MEMORY] = 64,
                                            [NM_LIMIT_ITERATIONS] = 300,
                                            [NM_LIMIT_ELEMENTS] = 250000,
                                            [NM_LIMIT_LIST_ITEMS] = 5000,
                                            [NM_LIMIT_STRING] = 1,
                                            [NM_LIMIT_RESULT] = 16}};

void broken(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    _exit(EXIT_FAILURE);
}

static nm_ctx *open_work(nm_pool *pool) {
    return watch_work(nm_ctx_create(&(nm_ctx_options){.pool = pool, .limits = &limits}), MICROSECONDS_TO_CANCEL);
}

// A random graph may call a function that does not fit, combine modes that do not go together, or hand a list to what
// takes none.
static outcome judge_failure(nm_error *why, nm_ctx *ctx) {
    *why = *nm_ctx_error(ctx);
    REQUIRE(why->detail[0], "A failure has no cause.");
    if (why->code == NM_FUNCTION_MISMATCH || why->code == NM_UNKNOWN_MODE || why->code == NM_WRONG_TYPE)
        return REFUSED;
    REQUIRE(why->code == NM_CANCELLED || why->limit[0], "%s, and no limit: %s", nm_code_name(why->code), why->detail);
    return STOPPED;
}

static void validate(const nm_value *value) {
    if (value->field)
        return;
    if (value->is_list) {
        for (int i = 0; value->as.list && value->as.list->boxed && i < value->as.list->count; i++)
            validate(&nm_list_values(value->as.list)[i]);
    } else if (value->type == NM_BUNDLE) {
        for (int i = 0; i < nm_bundle_count(value->as.block); i++)
            validate(&nm_value_bundle(value)->items[i].value);
    } else if (value->type == NM_GEOMETRY) {
        nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
        REQUIRE(nm_geometry_validate(ctx, value->as.block), "Invalid geometry: %s", nm_ctx_error(ctx)->detail);
        nm_ctx_destroy(ctx);
    }
}

// Gives the result in the `buffers` format, as a counted array.
static const char *evaluate(nm_ctx *ctx, size_t *size, const nm_plan *plan, bool with_round_trip) {
    NM_AUTO const nm_result *result = nm_run(ctx, plan, &(nm_run_options){.frame = 3, .fps = 24});
    NM_TRY(result);
    for (int i = 0; i < result->output_count; i++)
        validate(&result->outputs[i]);
    NM_AUTO const nm_output *output = nm_write_result(ctx, result, NM_FORMAT_BUFFERS, NULL);
    NM_TRY(output && (!with_round_trip || check_round_trip(ctx, result, (nm_format)below(NM_FORMAT_COUNT))));
    *size = output->size;
    return nm_output_join(ctx, output);
}

static const nm_compiled *compile(nm_error *why, const json_t *document) {
    AUTO_WORK *ctx = open_work(NULL);
    const nm_compiled *compiled = nm_compile_document(ctx, document, NULL, NULL);
    *why = *nm_ctx_error(ctx);
    REQUIRE(compiled || (why->detail[0] && why->code != NM_INTERNAL && why->code != NM_OUT_OF_MEMORY),
            "Compiling fails with %s: %s", nm_code_name(why->code), why->detail);
    return compiled;
}

static outcome run_once(nm_error *why, const char **bytes, size_t *size, nm_pool *pool, const nm_plan *plan) {
    AUTO_WORK *ctx = open_work(pool);
    *bytes = evaluate(ctx, size, plan, !pool);
    return *bytes ? EVALUATED : judge_failure(why, ctx);
}

// The second run would also show that the first has written to a literal, which the plan only lends.
outcome try_graph(nm_error *why, nm_pool *pool, const json_t *document) {
    NM_AUTO const nm_compiled *compiled = compile(why, document);
    if (!compiled)
        return REFUSED;
    NM_AUTO const char *alone = NULL, *shared = NULL;
    size_t size = 0, shared_size = 0;
    outcome first = run_once(why, &alone, &size, NULL, compiled->plan);
    if (first == EVALUATED && run_once(why, &shared, &shared_size, pool, compiled->plan) == EVALUATED)
        REQUIRE(size == shared_size && memcmp(alone, shared, size) == 0, "A second run, on a pool, gives other bytes.");
    return first;
}
