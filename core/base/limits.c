#include "core/base/limits.h"

#include "core/base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const struct {
    double size;
    const char *suffix;
} units[] = {[NM_IN_ONES] = {1, ""},
             [NM_IN_SECONDS] = {1, " seconds"},
             [NM_IN_MEGABYTES] = {1 << 20, " MB"},
             [NM_IN_MEGAPIXELS] = {1 << 20, " megapixels"},
             [NM_PER_SECOND] = {1, " a second"}};

nm_limits nm_default_limits(void) {
    nm_limits limits = {0};
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++)
        limits.values[limit] = nm_limit_table[limit].initial;
    return limits;
}

double nm_limit_value(const nm_limits *limits, nm_limit limit) {
    return limits && limits->values[limit] > 0 ? limits->values[limit] : nm_limit_table[limit].most;
}

int64_t nm_limit_amount(const nm_limits *limits, nm_limit limit) {
    return (int64_t)(nm_limit_value(limits, limit) * units[nm_limit_table[limit].unit].size);
}

void nm_limits_lower(nm_limits *limits, nm_limit limit, double value, nm_limit_setter setter) {
    if (value > 0 && value < nm_limit_value(limits, limit)) {
        limits->values[limit] = value;
        limits->setters[limit] = (uint8_t)setter;
    }
}

nm_option_name nm_limit_option(nm_limit limit) {
    nm_option_name name;
    nm_text_copy(name.text, sizeof name.text, nm_limit_table[limit].name);
    for (char *underscore; (underscore = strchr(name.text, '_'));)
        *underscore = '-';
    return name;
}

static void describe_remedy(char *text, size_t capacity, const nm_limits *limits, nm_limit limit) {
    nm_limit_setter setter = limits ? limits->setters[limit] : NM_SET_BY_OPTION;
    if (setter == NM_SET_BY_REQUEST)
        snprintf(text, capacity, "the request's own 'limits' set it");
    else if (setter == NM_SET_BY_TOKEN)
        snprintf(text, capacity, "this token's line in --token-file raises it");
    else if (nm_limit_value(limits, limit) >= nm_limit_table[limit].most)
        snprintf(text, capacity, "it cannot be raised");
    else
        snprintf(text, capacity, "--%s raises it", nm_limit_option(limit).text);
}

static nm_code code_of(nm_limit limit) {
    if (limit == NM_LIMIT_MEMORY || limit == NM_LIMIT_SERVER_MEMORY)
        return NM_MEMORY_LIMIT;
    return limit == NM_LIMIT_SECONDS ? NM_TIME_LIMIT : NM_LIMIT_EXCEEDED;
}

__attribute__((format(printf, 3, 0))) static nm_error describe(const nm_limits *limits, nm_limit limit,
                                                               const char *format, va_list arguments) {
    const nm_limit_info *info = &nm_limit_table[limit];
    nm_error error = {.code = code_of(limit)};
    char remedy[64], ending[160];
    describe_remedy(remedy, sizeof remedy, limits, limit);
    snprintf(ending, sizeof ending, " The limit is %.10g%s (%s); %s.", nm_limit_value(limits, limit),
             units[info->unit].suffix, info->name, remedy);
    // A long name in the first sentence never crowds out the second.
    nm_text_format(error.detail, sizeof error.detail - strlen(ending), format, arguments);
    memcpy(error.detail + strlen(error.detail), ending, strlen(ending) + 1);
    nm_text_copy(error.limit, sizeof error.limit, info->name);
    return error;
}

bool nm_check_elements(nm_ctx *ctx, int64_t count, const char *what) {
    // A count that no option can allow is told so.
    return nm_check_count(ctx, count, what) &&
           (nm_allows(ctx, NM_LIMIT_ELEMENTS, count) ||
            nm_refuse(ctx, NM_LIMIT_ELEMENTS, "The geometry would have %" PRId64 " %s.", count, what));
}

bool nm_check_result_size(nm_ctx *ctx, uint64_t bytes) {
    return bytes <= (uint64_t)nm_limit_amount(nm_ctx_limits(ctx), NM_LIMIT_RESULT) ||
           nm_refuse(ctx, NM_LIMIT_RESULT, "The result would take at least %" PRIu64 " bytes.", bytes);
}

nm_error nm_limit_error(const nm_limits *limits, nm_limit limit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    nm_error error = describe(limits, limit, format, arguments);
    va_end(arguments);
    return error;
}

bool nm_refuse(nm_ctx *ctx, nm_limit limit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    nm_error error = describe(nm_ctx_limits(ctx), limit, format, arguments);
    va_end(arguments);
    return nm_fail_with(ctx, &error);
}
