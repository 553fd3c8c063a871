#include "server/http/tokens.h"

#include "core/base/context.h"
#include "server/files.h"

#include <errno.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_SECRET_LENGTH = 16, BURST_SECONDS = 2 };
// Anybody may hold a token with the role evaluate, so it has these limits unless its line states others.
enum { PUBLIC_SECONDS = 30, PUBLIC_MEMORY_MB = 1024, PUBLIC_BODY_MB = 4 };

#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

static void hash_secret(unsigned char *hash, const char *secret) {
    crypto_generichash(hash, NM_TOKEN_HASH_BYTES, (const unsigned char *)secret, strlen(secret), NULL, 0);
}

nm_token *nm_find_token(nm_tokens *tokens, const char *secret) {
    unsigned char hash[NM_TOKEN_HASH_BYTES];
    hash_secret(hash, secret);
    int found = 0;
    for (int i = 0; i < tokens->count; i++)
        found |= (i + 1) & -(sodium_memcmp(hash, tokens->items[i].hash, sizeof hash) == 0);
    return found ? &tokens->items[found - 1] : NULL;
}

// The generic cell rate algorithm: a bucket of tokens, kept as one number.
double nm_token_spend(nm_token *token, double now) {
    if (token->rate == 0)
        return 0;
    double interval = 1 / token->rate;
    double debt = NM_MAX(token->next_turn - now, 0);
    double excess = debt + interval - NM_MAX(BURST_SECONDS, interval);
    if (excess > 0)
        return excess;
    token->next_turn = now + debt + interval;
    return 0;
}

// NULL at the end of the line or at a comment.
static char *next_word(char **line) {
    char *word = strtok_r(NULL, " \t", line);
    return word && word[0] != '#' ? word : NULL;
}

static bool is_made_of(const char *word, const char *characters) {
    return word[strspn(word, characters)] == '\0';
}

// These two give what is wrong, or NULL.
static const char *read_limit(nm_token *token, const char *word) {
    const struct {
        const char *prefix;
        double *value;
    } limits[] = {{"rate=", &token->rate},
                  {"seconds=", &token->caller.seconds},
                  {"memory_mb=", &token->caller.memory_mb},
                  {"body_mb=", &token->caller.body_mb}};
    for (int i = 0; i < NM_COUNT_OF(limits); i++) {
        size_t length = strlen(limits[i].prefix);
        if (strncasecmp(word, limits[i].prefix, length) != 0)
            continue;
        char *end = NULL;
        double value = *limits[i].value = strtod(word + length, &end);
        if (end == word + length || *end || !(value == 0 || (value >= 1e-3 && value <= 1e9)))
            return "a limit must be a number from 0.001 to 1000000000, or 0 for none";
        return NULL;
    }
    return "only rate=N, seconds=N, memory_mb=N and body_mb=N may follow the token";
}

static const char *read_token(nm_token *token, const char *name, char **line) {
    const char *role = next_word(line);
    const char *secret = role ? next_word(line) : NULL;
    nm_caller *caller = &token->caller;
    if (!secret)
        return "it must hold a name, a role and a token, with spaces between them";
    if (strlen(name) >= sizeof caller->name || !is_made_of(name, ALPHANUMERIC "-._@"))
        return "a name has at most 63 characters, out of A-Z, a-z, 0-9 and -._@";
    memcpy(caller->name, name, strlen(name));
    while (caller->role < NM_FOR_ANYONE && strcasecmp(role, nm_clearance_names[caller->role]) != 0)
        caller->role++;
    if (caller->role == NM_FOR_ANYONE)
        return "the second word must be a role: evaluate, submit or admin";
    if (strlen(secret) < LEAST_SECRET_LENGTH || !is_made_of(secret, ALPHANUMERIC "-._~+/="))
        return "a token has at least 16 characters, out of A-Z, a-z, 0-9 and -._~+/=";
    if (strcmp(name, secret) == 0)
        return "the name is logged, so it must differ from the token";
    hash_secret(token->hash, secret);
    if (caller->role == NM_FOR_EVALUATE) {
        caller->seconds = PUBLIC_SECONDS;
        caller->memory_mb = PUBLIC_MEMORY_MB;
        caller->body_mb = PUBLIC_BODY_MB;
    }

    for (const char *word; (word = next_word(line));) {
        const char *fault = read_limit(token, word);
        if (fault)
            return fault;
    }
    // A job outlives the request that knew these.
    if (caller->role != NM_FOR_EVALUATE && (caller->seconds > 0 || caller->memory_mb > 0))
        return "seconds and memory_mb are only for the role evaluate";
    return NULL;
}

static const char *add_line(nm_tokens *tokens, char *line, double rate) {
    const char *name = next_word(&line);
    if (!name)
        return NULL;
    nm_token *token = &tokens->items[tokens->count];
    token->rate = rate;
    const char *fault = read_token(token, name, &line);
    for (int i = 0; !fault && i < tokens->count; i++) {
        if (memcmp(tokens->items[i].hash, token->hash, sizeof token->hash) == 0)
            fault = "an earlier line has the same token";
    }
    tokens->count++;
    return fault;
}

// Ends the line, at LF, CR or both, and moves *text past it.
static char *take_line(char **text) {
    char *line = *text;
    char *end = line + strcspn(line, "\r\n");
    *text = end + (end[0] != '\0') + (end[0] == '\r' && end[1] == '\n');
    *end = '\0';
    return line;
}

static nm_tokens *read_lines(nm_ctx *ctx, const char *path, char *text, double rate) {
    size_t most = strlen(text) / LEAST_SECRET_LENGTH + 1;
    NM_AUTO nm_tokens *tokens = nm_alloc_zeroed(ctx, 1, sizeof *tokens + most * sizeof(nm_token));
    NM_TRY(tokens);
    for (int number = 1; *text; number++) {
        const char *fault = add_line(tokens, take_line(&text), rate);
        NM_TRY(!fault || nm_fail(ctx, NM_INVALID_DOCUMENT, "line %d of %s: %s", number, path, fault));
    }
    NM_TRY(tokens->count > 0 || nm_fail(ctx, NM_INVALID_DOCUMENT, "%s holds no token", path));
    return NM_TAKE(tokens);
}

nm_tokens *nm_read_tokens(nm_ctx *ctx, const char *path, double rate) {
    size_t size = 0;
    NM_AUTO char *text = nm_read_file(ctx, path, &size);
    NM_TRY((text && NM_RESERVE(ctx, text, (int64_t)size + 1)) || nm_fail(ctx, NM_NOT_FOUND, "no tokens were read"));
    text[size] = '\0';
    NM_TRY(strlen(text) == size || nm_fail(ctx, NM_INVALID_DOCUMENT, "%s is not UTF-8. Save it as that", path));
    nm_tokens *tokens = read_lines(ctx, path, text + (strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0), rate);
    sodium_memzero(text, size);
    return tokens;
}
