// Failures as RFC 9457 problem documents.
#pragma once

#include "server/http/reply.h"

// Faults of the exchange itself. Those of a document or an evaluation are an nm_error.
typedef enum nm_problem {
    NM_INVALID_QUERY,
    NM_INVALID_HEADER,
    NM_KEY_REUSED,
    NM_UNAUTHORIZED,
    NM_FORBIDDEN,
    NM_ORIGIN_NOT_ALLOWED,
    NM_HOST_NOT_ALLOWED,
    NM_METHOD_NOT_ALLOWED,
    NM_NOT_READY,
    NM_STILL_IN_USE,
    NM_TOO_SLOW,
    NM_BODY_TOO_LARGE,
    NM_RANGE_NOT_SATISFIABLE,
    NM_RATE_LIMITED,
    NM_UNHEALTHY,
    NM_BUSY,
    NM_SHUTTING_DOWN,
} nm_problem;

json_t *nm_describe_error(const nm_error *error);
void nm_reply_error(nm_exchange *exchange, const nm_error *error);
// With the profile of the run that failed, which may be NULL.
void nm_reply_failed_run(nm_exchange *exchange, const nm_error *error, json_t *profile);
void nm_reply_problem(nm_exchange *exchange, nm_problem problem, const char *format, ...) NM_PRINTF(3);
// For an error from nm_limit_error, under another code than its own.
void nm_reply_refusal(nm_exchange *exchange, nm_problem problem, nm_error error);
json_t *nm_describe_refusal(nm_problem problem, const nm_error *error);
void nm_reply_not_found(nm_exchange *exchange, const char *format, ...) NM_PRINTF(2);
void nm_reply_out_of_memory(nm_exchange *exchange);
void nm_reply_shutting_down(nm_exchange *exchange);
