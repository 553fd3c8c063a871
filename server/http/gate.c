#include "server/http/gate.h"

#include "server/http/problem.h"
#include "server/http/router.h"
#include "server/http/sites.h"

#include <math.h>
#include <string.h>

// RFC 6750. NULL if there is none.
static const char *secret_of(const nm_exchange *exchange) {
    static const char scheme[] = "Bearer ";
    const char *header = nm_header(exchange, MHD_HTTP_HEADER_AUTHORIZATION);
    if (header && strncasecmp(header, scheme, strlen(scheme)) == 0)
        return header + strlen(scheme) + strspn(header + strlen(scheme), " ");
    return strcmp(exchange->route->method, "GET") == 0 ? nm_query_value(exchange, NM_TOKEN_PARAMETER) : NULL;
}

static nm_token *identify(nm_exchange *exchange) {
    const char *secret = secret_of(exchange);
    nm_token *token = secret ? nm_find_token(exchange->http->tokens, secret) : NULL;
    if (token)
        return token;
    nm_reply_problem(exchange, NM_UNAUTHORIZED, "%s",
                     secret ? "The server does not know this token."
                            : "This needs a token. Send the header 'Authorization: Bearer TOKEN'.");
    nm_reply_header(exchange, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"nodemill\"%s",
                    secret ? ", error=\"invalid_token\"" : "");
    return NULL;
}

static void admit_token(nm_exchange *exchange) {
    nm_token *token = identify(exchange);
    if (!token)
        return;
    exchange->caller = token->caller;
    double wait = nm_token_spend(token, (double)exchange->began * 1e-9);
    if (wait > 0) {
        nm_limits limits = {.values[NM_LIMIT_RATE] = token->rate};
        if (token->rate != exchange->http->options.limits->values[NM_LIMIT_RATE])
            limits.setters[NM_LIMIT_RATE] = NM_SET_BY_TOKEN;
        nm_reply_refusal(exchange, NM_RATE_LIMITED,
                         nm_limit_error(&limits, NM_LIMIT_RATE, "This token has called too often."));
        exchange->reply.retry_seconds = (int)ceil(wait);
    } else if (!nm_caller_may(&exchange->caller, exchange->route->role)) {
        nm_reply_problem(exchange, NM_FORBIDDEN, "This needs a token with the role %s, not %s.",
                         nm_clearance_names[exchange->route->role], nm_clearance_names[exchange->caller.role]);
    }
}

void nm_admit(nm_exchange *exchange, const char *method, const char *path) {
    bool has_tokens = exchange->http->tokens != NULL;
    exchange->caller = (nm_caller){.role = has_tokens ? NM_FOR_ANYONE : NM_FOR_ADMIN};
    if (!nm_admit_site(exchange) || !nm_find_route(exchange, method, path) || exchange->route->role == NM_FOR_ANYONE)
        return;
    if (has_tokens)
        admit_token(exchange);
    else
        nm_admit_embedding(exchange);
}
