// Runs plans, and holds what they give against the validator and the writers.
#pragma once

#include "proto/evaluate.h"
#include "tests/fuzz/bounds.h"

// A graph of the harness's own, written with ' for ".
const nm_compiled *compile_quoted(const char *text);

// Without caches. NULL, with the context failed, if the request is refused. `inputs` must outlive the context.
const nm_output *run_and_check(nm_ctx *ctx, const nm_inputs **inputs, const nm_compiled *compiled,
                               const nm_request *request);
// Takes the inputs.
void run_with_inputs(const nm_compiled *compiled, json_t *inputs, nm_format format);

// `variant` picks the format and its options.
void check_geometry(const nm_geometry *geometry, size_t variant);
// The request's member "gltf", in several forms.
json_t *gltf_options(size_t variant);
