#include "proto/graph/document.h"

#include "core/base/limits.h"
#include "core/graph/importer.h"
#include "proto/graph/scene.h"

#include <string.h>

enum { DOCUMENT_VERSION = 1 };

bool nm_document_literal(const nm_document *document, nm_value *out, nm_type type, const json_t *json,
                         const nm_path *path) {
    NM_TRY(nm_read_literal(&document->reader, out, type, json, path));
    return !nm_type_is_counted(type) || !out->as.block || nm_arena_keep(document->ctx, document->arena, out->as.block);
}

bool nm_document_list_literal(const nm_document *document, nm_value *out, nm_type type, const json_t *json,
                              const nm_path *path) {
    return nm_read_list(&document->reader, out, type, json, path) &&
           nm_arena_keep(document->ctx, document->arena, out->as.list);
}

bool nm_document_type(const nm_document *document, nm_type *out, bool *is_list, const json_t *json,
                      const nm_path *path) {
    NM_TRY(nm_expect(document->ctx, json, JSON_STRING, path));
    nm_suggestion suggestion = {json_string_value(json)};
    size_t length = strcspn(suggestion.wrong, "[");
    *is_list = strcmp(suggestion.wrong + length, "[]") == 0;
    for (*out = 0; *out < NM_TYPE_COUNT; ++*out) {
        const char *name = nm_types[*out].name;
        if (name && strncmp(name, suggestion.wrong, length) == 0 && !name[length] &&
            (*is_list || !suggestion.wrong[length]))
            return true;
    }
    for (nm_type type = 0; type < NM_TYPE_COUNT; type++)
        nm_suggestion_offer(&suggestion, nm_types[type].name);
    return nm_fail_at(document->ctx, path, NM_WRONG_TYPE, "Unknown type '%s'.%s", suggestion.wrong,
                      nm_suggestion_text(&suggestion));
}

bool nm_document_group(const nm_document *document, int *index, const json_t *name, const nm_path *path) {
    NM_TRY(nm_expect(document->ctx, name, JSON_STRING, path));
    const char *text = json_string_value(name);
    const json_t *found = json_object_get(document->group_indices, text);
    *index = (int)json_integer_value(found);
    return found || nm_fail_at(document->ctx, path, NM_UNKNOWN_GROUP, "Unknown group '%s'.%s", text,
                               nm_suggest_key(&(nm_suggestion){text}, document->group_indices));
}

bool nm_document_list(const nm_document *document, const json_t **out, const json_t *object, const char *key,
                      const nm_path *path) {
    NM_TRY(nm_member(document->ctx, out, object, key, JSON_ARRAY, path));
    return nm_allows(document->ctx, NM_LIMIT_SOCKETS, (int64_t)json_array_size(*out)) ||
           nm_refuse(document->ctx, NM_LIMIT_SOCKETS, "'%s' has %zu entries.", key, json_array_size(*out)) ||
           nm_blame_path(document->ctx, NM_KEY(path, key));
}

json_t *nm_index_keys(nm_ctx *ctx, const json_t *object) {
    json_auto_t *indices = json_object();
    NM_AUTO const char **keys = nm_sorted_keys(ctx, object);
    NM_TRY(keys);
    bool stored = indices != NULL;
    for (int i = 0; stored && keys[i]; i++)
        stored = nm_poll_at(ctx, i) && json_object_set_new_nocheck(indices, keys[i], json_integer(i)) == 0;
    NM_TRY(stored || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory."));
    return json_incref(indices);
}

static bool read_nodes(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    const json_t *nodes = NULL;
    NM_TRY(nm_member(document->ctx, &nodes, json, "nodes", JSON_OBJECT, path));
    group->nodes = NM_ARENA_NEW(document->ctx, document->arena, nm_node, (int64_t)json_object_size(nodes));
    NM_AUTO const char **ids = nm_sorted_keys(document->ctx, nodes);
    NM_TRY(group->nodes && ids);
    for (const char *id; (id = ids[group->node_count]);) {
        nm_node *node = &group->nodes[group->node_count++];
        node->place = (nm_place){group->name, nm_arena_string(document->ctx, document->arena, id)};
        if (!nm_poll(document->ctx) || !nm_read_node(document, node, group, nodes, NM_KEY(NM_KEY(path, "nodes"), id)))
            return nm_blame(document->ctx, &node->place);
        if (node->type && nm_imports_files(node->type)) {
            NM_TRY(node->settings = NM_ARENA_NEW(document->ctx, document->arena, nm_value, 1));
            node->settings->as.block = &document->graph->files;
        }
    }
    return nm_pair_zones(document, group, nodes, NM_KEY(path, "nodes"));
}

static bool read_groups(const nm_document *document, nm_group_pass *pass, const json_t *groups, const nm_path *path) {
    nm_group *group = document->graph->groups;
    const char *name = NULL;
    const json_t *index = NULL;
    json_object_foreach ((json_t *)document->group_indices, name, index) {
        const json_t *member = json_object_get(groups, name);
        group->graph = document->graph;
        NM_TRY(group->name || (group->name = nm_arena_string(document->ctx, document->arena, name)));
        if (!nm_poll(document->ctx) || !pass(document, group++, member, NM_KEY(path, name)))
            return nm_blame(document->ctx, &(nm_place){name});
    }
    return true;
}

static bool check_version(nm_ctx *ctx, const json_t *json, const nm_path *path) {
    double version = DOCUMENT_VERSION;
    NM_TRY(nm_expect(ctx, json, JSON_OBJECT, path) && nm_member_number(ctx, &version, json, "version", path));
    return version == DOCUMENT_VERSION ||
           nm_fail_at(ctx, NM_KEY(path, "version"), NM_INVALID_DOCUMENT,
                      "The document has version %g, but this nodemill reads version %d.", version, DOCUMENT_VERSION);
}

// Requests and results go by name.
static bool check_unique(nm_ctx *ctx, const nm_parameter *parameters, int count, const nm_path *path) {
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll(ctx));
        for (int other = 0; other < i; other++) {
            if (strcmp(parameters[i].name, parameters[other].name) == 0)
                return nm_fail_at(ctx, NM_INDEX(path, i), NM_INVALID_DOCUMENT, "The main group has two %s named '%s'.",
                                  path->key, parameters[i].name);
        }
    }
    return true;
}

static bool find_main(const nm_document *document, const json_t *json, const nm_path *path) {
    nm_graph *graph = document->graph;
    int index = 0;
    const json_t *name = json_object_get(json, "main");
    if (name || graph->group_count != 1)
        NM_TRY(nm_document_group(document, &index, name, NM_KEY(path, "main")));
    const nm_group *main = graph->main = &graph->groups[index];
    const nm_path *at = NM_KEY(NM_KEY(path, "groups"), main->name);
    return check_unique(document->ctx, main->inputs, main->input_count, NM_KEY(at, "inputs")) &&
           check_unique(document->ctx, main->outputs, main->output_count, NM_KEY(at, "outputs"));
}

const nm_graph *nm_read_graph(nm_ctx *ctx, size_t *borrowed_bytes, const json_t *json, const nm_asset_source *assets,
                              const nm_path *path) {
    const json_t *groups = json_object_get(json, "groups");
    const nm_path *groups_path = NM_KEY(path, "groups");
    NM_TRY(check_version(ctx, json, path) &&
           nm_expect_keys(ctx, json,
                          NM_NAMES("$schema", "version", "main", "groups", "images", "fonts", "files", "materials",
                                   "objects", "collections", "self", "camera"),
                          path) &&
           nm_expect(ctx, groups, JSON_OBJECT, groups_path));
    NM_AUTO nm_graph *graph = nm_graph_new(ctx);
    json_auto_t *group_indices = nm_index_keys(ctx, groups);
    NM_TRY(graph && group_indices);
    graph->group_count = (int)json_object_size(groups);
    graph->groups = NM_ARENA_NEW(ctx, graph->arena, nm_group, graph->group_count);
    NM_AUTO_LOANS loans = {graph->arena};
    const nm_document document = {{ctx, graph, assets, &loans}, ctx, graph, graph->arena, group_indices};
    NM_TRY(graph->groups && nm_read_scene(&(nm_reader){ctx, graph, assets}, graph, json, path) &&
           read_groups(&document, nm_read_interface, groups, groups_path) && find_main(&document, json, path));
    static nm_group_pass *const passes[] = {nm_read_contracts,
                                            nm_complete_template,
                                            nm_complete_implementation,
                                            nm_read_function_defaults,
                                            nm_inherit_function_defaults,
                                            read_nodes,
                                            nm_read_links};
    for (int i = 0; i < NM_COUNT_OF(passes); i++)
        NM_TRY(read_groups(&document, passes[i], groups, groups_path));
    graph->nesting = loans.nesting;
    *borrowed_bytes = loans.bytes;
    return NM_TAKE(graph);
}
