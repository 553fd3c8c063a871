// A request's inputs, checked against the interface of the graph's main group.
#pragma once

#include "proto/request.h"

// A counted object, which keeps alive all that a run's values may borrow from.
typedef struct nm_inputs {
    const nm_plan *plan;
    nm_loans loans;
    int count;
    nm_value values[]; // as nm_run takes them
} nm_inputs;

NM_CHECKED const nm_inputs *nm_read_inputs(nm_ctx *ctx, const nm_plan *plan, const nm_request *request,
                                           const nm_asset_source *assets);

// A value as people type it: JSON, or numbers between commas, or else a string. NULL if it is not UTF-8.
json_t *nm_json_from_text(const char *text);
// The same for an input, where names stand for themselves and a list may drop its brackets.
json_t *nm_literal_from_text(const char *text, const nm_socket *socket);
