#include "proto/request.h"

#include "core/base/text.h"
#include "proto/clipper/clipper.h"

#include <string.h>

bool nm_read_format(nm_ctx *ctx, nm_format *format, const char *name, const nm_path *path) {
    nm_suggestion suggestion = {.wrong = name};
    for (nm_format candidate = 0; candidate < NM_FORMAT_COUNT; candidate++) {
        if (strcasecmp(name, nm_formats[candidate].name) == 0) {
            *format = candidate;
            return true;
        }
        nm_suggestion_offer(&suggestion, nm_formats[candidate].name);
    }
    return nm_fail_at(ctx, path, NM_UNKNOWN_MODE, "There is no format '%s'.%s", name, nm_suggestion_text(&suggestion));
}

// An optional member: *out is left alone if it is absent.
static bool read_bounded(nm_ctx *ctx, double *out, const json_t *object, const char *key, double low, double high,
                         const nm_path *path) {
    if (!json_object_get(object, key) || json_is_null(json_object_get(object, key)))
        return true;
    NM_TRY(nm_member_number(ctx, out, object, key, path));
    return (*out >= low && *out <= high) ||
           nm_fail_at(ctx, NM_KEY(path, key), NM_OUT_OF_RANGE, "'%s' is %.9g, but must be from %.9g to %.10g.", key,
                      *out, low, high);
}

// An optional member that is an object: *out is NULL if it is absent.
static bool read_object(nm_ctx *ctx, const json_t **out, const json_t *json, const char *key) {
    const json_t *member = json_object_get(json, key);
    *out = json_is_null(member) ? NULL : member;
    return !*out || nm_expect(ctx, member, JSON_OBJECT, NM_KEY(NULL, key));
}

static bool read_limit(nm_ctx *ctx, double *out, const json_t *limits, nm_limit limit) {
    const nm_limit_info *info = &nm_limit_table[limit];
    return read_bounded(ctx, out, limits, info->name, info->least > 0 ? info->least : 1, info->most,
                        NM_KEY(NULL, "limits"));
}

static bool read_limits(nm_ctx *ctx, nm_request *request, const json_t *json) {
    static const char *const keys[] = {"seconds", "memory_mb", "iterations", NULL};
    const nm_path *path = NM_KEY(NULL, "limits");
    const json_t *limits = NULL;
    NM_TRY(read_object(ctx, &limits, json, "limits"));
    if (!limits)
        return true;
    NM_TRY(nm_expect_keys(ctx, limits, keys, path));
    NM_TRY(read_limit(ctx, &request->limits.seconds, limits, NM_LIMIT_SECONDS));
    NM_TRY(read_limit(ctx, &request->limits.memory_mb, limits, NM_LIMIT_MEMORY));
    NM_TRY(read_limit(ctx, &request->limits.iterations, limits, NM_LIMIT_ITERATIONS));
    double iterations = request->limits.iterations;
    return iterations == floor(iterations) || nm_fail_at(ctx, NM_KEY(path, "iterations"), NM_WRONG_TYPE,
                                                         "'iterations' is %.10g, but must be whole.", iterations);
}

nm_limits nm_request_limits(const nm_request *request, const nm_limits *allowed) {
    nm_limits limits = *allowed;
    nm_limits_lower(&limits, NM_LIMIT_SECONDS, request->limits.seconds, NM_SET_BY_REQUEST);
    nm_limits_lower(&limits, NM_LIMIT_MEMORY, request->limits.memory_mb, NM_SET_BY_REQUEST);
    nm_limits_lower(&limits, NM_LIMIT_ITERATIONS, request->limits.iterations, NM_SET_BY_REQUEST);
    return limits;
}

static bool read_priority(nm_ctx *ctx, nm_request *request, const json_t *json) {
    double priority = 0;
    NM_TRY(read_bounded(ctx, &priority, json, "priority", -NM_TOP_PRIORITY, NM_TOP_PRIORITY, NULL));
    request->priority = (int)priority;
    return request->priority == priority || nm_fail_at(ctx, NM_KEY(NULL, "priority"), NM_WRONG_TYPE,
                                                       "'priority' is %.9g, but must be a whole number.", priority);
}

static bool check_graph(nm_ctx *ctx, const json_t *graph) {
    if (json_is_object(graph) || json_is_string(graph))
        return true;
    return nm_fail_at(ctx, NM_KEY(NULL, "graph"), NM_INVALID_DOCUMENT,
                      "'graph' is %s, but must be a graph document or the id of a stored one.",
                      graph ? nm_json_kind(graph) : "missing");
}

bool nm_read_request(nm_ctx *ctx, nm_request *request, const json_t *json) {
    static const char *const keys[] = {"graph", "inputs",  "frame",    "fps", "format", "cache", "limits",
                                       "gltf",  "profile", "priority", "up",  "scale",  NULL};
    static const nm_path graph_path = {.key = "graph"};
    *request = (nm_request){.graph = json, .frame = 1, .fps = 24, .format = NM_FORMAT_GLB, .cache = true};
    if ((json_object_get(json, "groups") || nm_is_tree_clipper(json)) && !json_object_get(json, "graph"))
        return true;
    NM_TRY(nm_expect_keys(ctx, json, keys, NULL));
    request->graph = json_object_get(json, "graph");
    request->graph_path = &graph_path;

    const char *format = NULL;
    NM_TRY(check_graph(ctx, request->graph));
    NM_TRY(read_object(ctx, &request->inputs, json, "inputs"));
    NM_TRY(read_object(ctx, &request->gltf, json, "gltf"));
    NM_TRY(read_bounded(ctx, &request->frame, json, "frame", -NM_LAST_FRAME, NM_LAST_FRAME, NULL));
    NM_TRY(read_bounded(ctx, &request->fps, json, "fps", 1e-3, 1e6, NULL));
    NM_TRY(nm_member_bool(ctx, &request->cache, json, "cache", NULL));
    NM_TRY(nm_member_bool(ctx, &request->profile, json, "profile", NULL));
    NM_TRY(nm_member_string(ctx, &format, json, "format", NULL));
    NM_TRY(!format || nm_read_format(ctx, &request->format, format, NM_KEY(NULL, "format")));
    NM_TRY(nm_member_axes(ctx, &request->axes, json, NULL));
    return read_priority(ctx, request, json) && read_limits(ctx, request, json);
}
