// Reads {"group": NAME, "bind": {...}, "graph": id or document}.
#include "core/base/limits.h"
#include "core/eval/functions.h"
#include "proto/arguments.h"
#include "proto/clipper/clipper.h"
#include "proto/evaluate.h"

static const nm_compiled *find_graph(const nm_reader *reader, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const nm_asset_source *assets = reader->assets;
    const char *id = nm_stored_graph_id(json);
    NM_TRY(json_is_string(json) || json_is_object(json) ||
           nm_fail_at(ctx, path, NM_INVALID_DOCUMENT,
                      "'graph' is %s, but must be a graph document or the id of a stored one.", nm_json_kind(json)));
    if (!assets && !id)
        return nm_compile_within(ctx, json, NULL, path);
    const nm_compiled *compiled = assets ? assets->find_graph(assets->store, ctx, json, path) : NULL;
    if (!compiled && id)
        nm_fail_at(ctx, path, NM_NOT_FOUND, "There is no graph with the id '%s'. %s", id,
                   assets ? "Upload it to /v1/graphs." : "Only a server has stored graphs: put the document here.");
    return compiled;
}

// Borrowed from the reader's loans.
static const nm_graph *read_graph(const nm_reader *reader, const json_t *json, const nm_path *path) {
    const nm_compiled *compiled = find_graph(reader, json, path);
    NM_TRY(nm_arena_keep(reader->ctx, reader->loans->arena, compiled));
    const nm_graph *graph = compiled->plan->graph;
    NM_TRY(
        nm_allows(reader->ctx, NM_LIMIT_GRAPH_DEPTH, graph->nesting + 1) ||
        nm_refuse(reader->ctx, NM_LIMIT_GRAPH_DEPTH, "Graphs that take functions from other graphs nest too deep.") ||
        nm_blame_path(reader->ctx, path));
    nm_loans *loans = reader->loans;
    loans->nesting = NM_MAX(loans->nesting, graph->nesting + 1);
    loans->bytes += nm_map_get(&loans->graphs, (uintptr_t)graph) < 0 ? compiled->bytes : 0;
    return nm_map_put(reader->ctx, &loans->graphs, (uintptr_t)graph, 0) ? graph : NULL;
}

static const nm_group *find_group(nm_ctx *ctx, const nm_graph *graph, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(ctx, json, JSON_STRING, path));
    nm_suggestion suggestion = {json_string_value(json)};
    const nm_group *group = nm_graph_find_group(graph, suggestion.wrong);
    if (group)
        return group;
    for (int i = 0; i < graph->group_count; i++)
        nm_suggestion_offer(&suggestion, graph->groups[i].name);
    nm_fail_at(ctx, path, NM_UNKNOWN_GROUP, "Unknown group '%s'.%s", suggestion.wrong, nm_suggestion_text(&suggestion));
    return NULL;
}

// The error's own pointer may lead into a stored document, and not into what was sent.
static const nm_compiled *compile(nm_ctx *ctx, const nm_group *group, const nm_path *path) {
    const nm_compiled *function = nm_function_plan(ctx, group);
    if (!function)
        nm_path_format(nm_ctx_error(ctx)->pointer, sizeof nm_ctx_error(ctx)->pointer, path);
    return function;
}

static bool read_bindings(const nm_reader *reader, nm_closure *closure, const nm_options *menus, const json_t *json,
                          const nm_path *path) {
    const nm_group *group = closure->group;
    NM_AUTO const char **names = nm_sorted_keys(reader->ctx, json);
    NM_TRY(names);
    for (const char **name = names; *name; name++) {
        const nm_path *at = NM_KEY(path, *name);
        int index = nm_closure_input(reader->ctx, closure, *name);
        NM_TRY(index >= 0 || nm_blame_path(reader->ctx, at));
        nm_value_release(&closure->values[index]);
        NM_TRY(nm_poll(reader->ctx) &&
               nm_read_argument(reader, &closure->values[index], &group->inputs[index],
                                menus ? menus[index] : (nm_options){0}, json_object_get(json, *name), at));
    }
    return true;
}

const nm_closure *nm_read_closure(const nm_reader *reader, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const json_t *name = json_object_get(json, "group");
    const json_t *other = json_object_get(json, "graph");
    const json_t *bindings = NULL;
    NM_TRY(nm_expect_keys(ctx, json, NM_NAMES("group", "bind", "graph"), path) &&
           nm_member(ctx, &bindings, json, "bind", JSON_OBJECT, path));
    if (!reader->loans) {
        nm_fail_at(ctx, path, NM_WRONG_TYPE, "A function cannot be given here.");
        return NULL;
    }
    bool is_foreign = other && !json_is_null(other);
    const nm_graph *graph = is_foreign ? read_graph(reader, other, NM_KEY(path, "graph")) : reader->graph;
    NM_TRY(graph);
    const nm_group *group = is_foreign && !name ? graph->main : find_group(ctx, graph, name, NM_KEY(path, "group"));
    NM_AUTO nm_closure *closure = group ? nm_closure_new(ctx, group, 0) : NULL;
    NM_TRY(closure);
    char pointer[sizeof(((nm_error *)NULL)->pointer)];
    nm_path_format(pointer, sizeof pointer, path);
    NM_TRY(closure->pointer = nm_string_new(ctx, pointer));

    const nm_compiled *function = NULL;
    if (is_foreign || reader->is_request)
        NM_TRY(function = compile(ctx, group, path));
    else // its graph is still being read, and will compile it
        ((nm_group *)group)->named_in_literal = true;
    NM_TRY(read_bindings(reader, closure, function ? function->plan->menus : NULL, bindings, NM_KEY(path, "bind")));
    return NM_TAKE(closure);
}
