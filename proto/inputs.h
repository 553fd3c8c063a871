// A request's inputs, checked against the interface of the graph's main group.
#pragma once

#include "proto/ids.h"
#include "proto/request.h"

// What is known of an input that is a block, such as a string, a list, a geometry or a function.
typedef struct nm_provenance {
    nm_id digest;          // of its literal
    const nm_arena *arena; // of the request that it was read in, which keeps what it borrows
} nm_provenance;

// A counted object, which keeps alive all that a run's values may borrow from.
typedef struct nm_inputs {
    const nm_plan *plan;
    nm_loans loans;
    nm_provenance *provenances; // for each input, once they have been digested
    size_t bytes;               // that reading them took
    int count;
    nm_value values[]; // as nm_run takes them
} nm_inputs;

NM_CHECKED nm_inputs *nm_read_inputs(nm_ctx *ctx, const nm_plan *plan, const nm_request *request,
                                     const nm_asset_source *assets);

// Takes the arguments that the inputs were read with. The two after it need it done, and inputs of one plan.
NM_CHECKED bool nm_digest_inputs(nm_ctx *ctx, nm_inputs *inputs, const nm_request *request,
                                 const nm_asset_source *assets);
// Whether each input that is a block in both has equal literals.
bool nm_have_equal_blocks(const nm_inputs *a, const nm_inputs *b);
// Replaces each block with an earlier request's, where they are equal, so that what was made of that still counts.
void nm_inputs_adopt(nm_inputs *inputs, const nm_inputs *earlier);

// A value as people type it: JSON, or numbers between commas, or else a string. NULL if it is not UTF-8.
json_t *nm_json_from_text(const char *text);
// The same for an input, where names stand for themselves and a list may drop its brackets.
json_t *nm_literal_from_text(const char *text, const nm_socket *socket);
