// Bearer tokens and their rate limits. Only hashes of the tokens are kept.
#pragma once

#include "core/base/error.h"
#include "server/http/caller.h"

enum { NM_TOKEN_HASH_BYTES = 32 };

typedef struct nm_token {
    unsigned char hash[NM_TOKEN_HASH_BYTES];
    nm_caller caller;
    double rate;      // requests a second, or zero for any number
    double next_turn; // when it will have paid off its requests so far
} nm_token;

// A counted block.
typedef struct nm_tokens {
    int count;
    nm_token items[];
} nm_tokens;

// Reads a token file. `rate` is for tokens that state none. An error names the line, and never quotes it.
NM_CHECKED nm_tokens *nm_read_tokens(nm_ctx *ctx, const char *path, double rate);

// Borrowed, or NULL. The time that it takes tells nothing about any token.
nm_token *nm_find_token(nm_tokens *tokens, const char *secret);

// Counts a request at `now`, in seconds. Gives zero if it is within the rate, or else how long to wait.
double nm_token_spend(nm_token *token, double now);
