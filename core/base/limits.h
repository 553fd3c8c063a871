// Every bound past which work is refused. One table describes them, and the options, their variables, the manual,
// /v1/status and the last sentence of each refusal all come from it.
#pragma once

#include "core/base/context.h"

typedef enum nm_limit {
    NM_LIMIT_SECONDS,
    NM_LIMIT_MEMORY,
    NM_LIMIT_ITERATIONS,
    NM_LIMIT_ELEMENTS,
    NM_LIMIT_LIST_ITEMS,
    NM_LIMIT_STRING,
    NM_LIMIT_PICTURE,
    NM_LIMIT_RESULT,
    NM_LIMIT_INFLATED,
    NM_LIMIT_JSON_DEPTH,
    NM_LIMIT_NODES,
    NM_LIMIT_GROUP_DEPTH,
    NM_LIMIT_INSTANCE_DEPTH,
    NM_LIMIT_CALL_DEPTH,

    NM_LIMIT_SERVER_MEMORY,
    NM_LIMIT_BODY,
    NM_LIMIT_QUEUE,
    NM_LIMIT_BATCH_ROWS,
    NM_LIMIT_STORE,
    NM_LIMIT_RATE,
    NM_LIMIT_CONNECTIONS,
    NM_LIMIT_IDLE_SECONDS,

    NM_LIMIT_INDICES,
    NM_LIMIT_SOCKETS,
    NM_LIMIT_ZONES,
    NM_LIMIT_ZONE_DEPTH,
    NM_LIMIT_ZONE_CHAIN,
    NM_LIMIT_RUN_DEPTH,
    NM_LIMIT_GRAPH_DEPTH,
    NM_LIMIT_FIELD_DEPTH,
    NM_LIMIT_VALUE_DEPTH,
    NM_LIMIT_BUNDLE_PATHS,
    NM_LIMIT_VALENCE,
    NM_LIMIT_PICTURE_SIDE,
    NM_LIMIT_WEB_FONT,
    NM_LIMIT_ATTRIBUTES,
    NM_LIMIT_GLTF_ATTRIBUTES,
    NM_LIMIT_GLTF_NAMES,
    NM_LIMIT_REFERENCES,
    NM_LIMIT_FILE,
    NM_LIMIT_CLIPPER_NAME,
    NM_LIMIT_CLIPPER_EXTERNALS,
    NM_LIMIT_COUNT,
} nm_limit;

// Those of the table's values that also size arrays.
enum { NM_MOST_ZONES = 1024, NM_MOST_INSTANCE_DEPTH = 100, NM_MOST_GLTF_NAMES = 64 };

typedef enum nm_limit_scope {
    NM_OF_WORK,   // an option of every command that reads a request
    NM_OF_SERVER, // an option of a server
    NM_FIXED,     // follows from a format, the size of a stack or the cost of an algorithm
} nm_limit_scope;

typedef struct nm_limit_info {
    nm_limit_scope scope;
    const char *name; // as in JSON. Its option has hyphens for the underscores
    const char *bounds;
    double initial; // the default; zero leaves it to the command
    double least;   // where this is zero, zero means no limit
    double most;
    enum { NM_IN_ONES, NM_IN_SECONDS, NM_IN_MEGABYTES, NM_IN_MEGAPIXELS, NM_PER_SECOND } unit;
} nm_limit_info;

extern const nm_limit_info nm_limit_table[NM_LIMIT_COUNT];

static inline bool nm_limit_is_whole(nm_limit limit) {
    return nm_limit_table[limit].unit != NM_IN_SECONDS && nm_limit_table[limit].unit != NM_PER_SECOND;
}

typedef enum nm_limit_setter { NM_SET_BY_OPTION, NM_SET_BY_TOKEN, NM_SET_BY_REQUEST } nm_limit_setter;

// In the table's units. Zero stands for the most that the table allows, as does NULL for the whole.
struct nm_limits {
    double values[NM_LIMIT_COUNT];
    uint8_t setters[NM_LIMIT_COUNT];
};

nm_limits nm_default_limits(void);
// Does nothing if `value` is zero, or no lower.
void nm_limits_lower(nm_limits *limits, nm_limit limit, double value, nm_limit_setter setter);
double nm_limit_value(const nm_limits *limits, nm_limit limit);
// The same in bytes, or in ones.
int64_t nm_limit_amount(const nm_limits *limits, nm_limit limit);

typedef struct nm_option_name {
    char text[32];
} nm_option_name;
nm_option_name nm_limit_option(nm_limit limit);

// The error for passing a limit. `format` gives a sentence on what would pass it; the limit's value, its name and what
// raises it follow.
nm_error nm_limit_error(const nm_limits *limits, nm_limit limit, const char *format, ...) NM_PRINTF(3);
// Fails with that error, and returns false.
NM_COLD bool nm_refuse(nm_ctx *ctx, nm_limit limit, const char *format, ...) NM_PRINTF(3);

// For a count of a component's elements. `what` is a plural noun, for the message.
NM_CHECKED bool nm_check_elements(nm_ctx *ctx, int64_t count, const char *what);

// For as many bytes as a result will have at the least.
NM_CHECKED bool nm_check_result_size(nm_ctx *ctx, uint64_t bytes);

static inline bool nm_allows(const nm_ctx *ctx, nm_limit limit, int64_t amount) {
    return amount <= nm_limit_amount(nm_ctx_limits(ctx), limit);
}
