#include "server/http/problem.h"

#include "core/base/text.h"

typedef struct kind {
    unsigned status;
    const char *code;
} kind;

static const kind problems[] = {
    [NM_INVALID_QUERY] = {MHD_HTTP_BAD_REQUEST, "invalid_query"},
    [NM_INVALID_HEADER] = {MHD_HTTP_BAD_REQUEST, "invalid_header"},
    [NM_KEY_REUSED] = {MHD_HTTP_UNPROCESSABLE_CONTENT, "key_reused"},
    [NM_UNAUTHORIZED] = {MHD_HTTP_UNAUTHORIZED, "unauthorized"},
    [NM_FORBIDDEN] = {MHD_HTTP_FORBIDDEN, "forbidden"},
    [NM_ORIGIN_NOT_ALLOWED] = {MHD_HTTP_FORBIDDEN, "origin_not_allowed"},
    [NM_HOST_NOT_ALLOWED] = {MHD_HTTP_FORBIDDEN, "host_not_allowed"},
    [NM_METHOD_NOT_ALLOWED] = {MHD_HTTP_METHOD_NOT_ALLOWED, "method_not_allowed"},
    [NM_NOT_READY] = {MHD_HTTP_CONFLICT, "not_ready"},
    [NM_STILL_IN_USE] = {MHD_HTTP_CONFLICT, "in_use"},
    [NM_TOO_SLOW] = {MHD_HTTP_REQUEST_TIMEOUT, "too_slow"},
    [NM_BODY_TOO_LARGE] = {MHD_HTTP_CONTENT_TOO_LARGE, "body_too_large"},
    [NM_RANGE_NOT_SATISFIABLE] = {MHD_HTTP_RANGE_NOT_SATISFIABLE, "range_not_satisfiable"},
    [NM_RATE_LIMITED] = {MHD_HTTP_TOO_MANY_REQUESTS, "rate_limited"},
    [NM_UNHEALTHY] = {MHD_HTTP_SERVICE_UNAVAILABLE, "unhealthy"},
    [NM_BUSY] = {MHD_HTTP_TOO_MANY_REQUESTS, "busy"},
    [NM_SHUTTING_DOWN] = {MHD_HTTP_SERVICE_UNAVAILABLE, "shutting_down"},
};

static kind kind_of(nm_code code) {
    static const unsigned statuses[NM_INTERNAL + 1] = {
        [NM_INVALID_JSON] = MHD_HTTP_BAD_REQUEST,
        [NM_NOT_PERMITTED] = MHD_HTTP_FORBIDDEN,
        [NM_NOT_FOUND] = MHD_HTTP_NOT_FOUND,
        [NM_CANCELLED] = MHD_HTTP_CONFLICT,
        [NM_OUT_OF_MEMORY] = MHD_HTTP_SERVICE_UNAVAILABLE,
        [NM_STORE_UNAVAILABLE] = MHD_HTTP_SERVICE_UNAVAILABLE,
        [NM_CRASHED] = MHD_HTTP_INTERNAL_SERVER_ERROR,
        [NM_INTERNAL] = MHD_HTTP_INTERNAL_SERVER_ERROR,
    };
    return (kind){statuses[code] ? statuses[code] : MHD_HTTP_UNPROCESSABLE_CONTENT, nm_code_name(code)};
}

// NULL for an empty text.
static json_t *describe_text(const char *text) {
    return text[0] ? json_string(text) : NULL;
}

static json_t *describe(kind what, const nm_error *error) {
    return json_pack("{ss ss si ss so* so* so* so* so*}", "type", "about:blank", "title",
                     MHD_get_reason_phrase_for(what.status), "status", what.status, "code", what.code, "detail",
                     describe_text(error->detail), "pointer", describe_text(error->pointer), "group",
                     describe_text(error->group), "node", describe_text(error->node), "limit",
                     describe_text(error->limit));
}

// Takes `problem`.
static void reply(nm_exchange *exchange, kind what, json_t *problem) {
    nm_reply_json(exchange, what.status, problem);
    exchange->reply.media_type = "application/problem+json";
    exchange->reply.code = what.code;
    if (what.status == MHD_HTTP_TOO_MANY_REQUESTS || what.status == MHD_HTTP_SERVICE_UNAVAILABLE)
        exchange->reply.retry_seconds = 1;
}

__attribute__((format(printf, 3, 0))) static void reply_formatted(nm_exchange *exchange, kind what, const char *format,
                                                                  va_list arguments) {
    nm_error error = {0};
    nm_text_format(error.detail, sizeof error.detail, format, arguments);
    reply(exchange, what, describe(what, &error));
}

json_t *nm_describe_error(const nm_error *error) {
    return describe(kind_of(error->code), error);
}

void nm_reply_error(nm_exchange *exchange, const nm_error *error) {
    nm_reply_failed_run(exchange, error, NULL);
}

void nm_reply_failed_run(nm_exchange *exchange, const nm_error *error, json_t *profile) {
    json_t *problem = nm_describe_error(error);
    if (profile)
        json_object_set(problem, "profile", profile);
    reply(exchange, kind_of(error->code), problem);
}

void nm_reply_problem(nm_exchange *exchange, nm_problem problem, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    reply_formatted(exchange, problems[problem], format, arguments);
    va_end(arguments);
}

json_t *nm_describe_refusal(nm_problem problem, const nm_error *error) {
    return describe(problems[problem], error);
}

void nm_reply_refusal(nm_exchange *exchange, nm_problem problem, nm_error error) {
    reply(exchange, problems[problem], nm_describe_refusal(problem, &error));
}

void nm_reply_not_found(nm_exchange *exchange, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    reply_formatted(exchange, kind_of(NM_NOT_FOUND), format, arguments);
    va_end(arguments);
}

void nm_reply_out_of_memory(nm_exchange *exchange) {
    nm_reply_error(exchange, &(nm_error){NM_OUT_OF_MEMORY, "The machine ran out of memory."});
}

void nm_reply_shutting_down(nm_exchange *exchange) {
    nm_reply_problem(exchange, NM_SHUTTING_DOWN, "The server is shutting down.");
    nm_reply_header(exchange, MHD_HTTP_HEADER_CONNECTION, "close");
}
