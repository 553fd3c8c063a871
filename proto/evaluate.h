// From a request to the bytes of its result: the steps that every command shares.
#pragma once

#include "core/eval/checkpoints.h"
#include "core/eval/result_cache.h"
#include "proto/flights.h"
#include "proto/inputs.h"

// The context must hold nothing yet; see nm_compile_to_keep.
NM_CHECKED const nm_compiled *nm_compile_document(nm_ctx *ctx, const json_t *document, const nm_asset_source *assets,
                                                  const nm_path *path);
// The same for a document that is met while reading something else, in any context.
NM_CHECKED const nm_compiled *nm_compile_within(nm_ctx *ctx, const json_t *document, const nm_asset_source *assets,
                                                const nm_path *path);

// What a server's evaluations leave each other, unless their requests say `"cache": false`.
typedef struct nm_caches {
    nm_checkpoints *checkpoints;
    nm_result_cache *results;
    nm_flights *flights;
} nm_caches;

// What outlasts an evaluation.
typedef struct nm_keeper {
    const nm_caches *caches; // or NULL
    const char *graph_id;    // with `caches`
    bool wants_profile;
    // Set by nm_evaluate, for the caller to release once the context is gone: its warnings and its place borrow from
    // it.
    const nm_inputs *inputs;
    char *profile; // likewise, if it is wanted and the run started: a counted string of JSON
} nm_keeper;

// A counted object.
typedef struct nm_answer {
    const nm_output *output;
    nm_format format;
    json_t *warnings; // an array, for the formats that have no place for them
    size_t bytes;     // about what it keeps alive
    double run_seconds;
    double write_seconds;
} nm_answer;

// Fails as nm_evaluate would on the request's inputs and options, without running anything.
NM_CHECKED bool nm_check_request(nm_ctx *ctx, const nm_compiled *compiled, const nm_request *request,
                                 const nm_asset_source *assets);
NM_CHECKED const nm_answer *nm_evaluate(nm_ctx *ctx, const nm_compiled *compiled, const nm_request *request,
                                        const nm_asset_source *assets, nm_keeper *keeper);
