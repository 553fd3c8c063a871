#include "tests/c/documents.h"

#include <stdio.h>
#include <string.h>

json_t *parse(const char *text) {
    NM_AUTO char *copy = (char *)nm_string_new(test_ctx, text);
    for (char *quote = copy; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_t *json = nm_parse_json(test_ctx, copy, strlen(copy));
    ASSERT_OK(json);
    return json;
}

json_t *document(const char *type, const char *nodes) {
    char text[4096];
    (void)snprintf(text, sizeof text,
                   "{'main': 'Main', 'groups': {'Main': {'nodes': {%s},"
                   " 'inputs': [{'name': 'N', 'type': 'int', 'default': 3}, {'name': 'On', 'type': 'bool'}],"
                   " 'outputs': [{'name': 'Out', 'type': '%s', 'value': {'node': 'out'}}]}}}",
                   nodes, type);
    return parse(text);
}

json_t *main_nodes(json_t *json) {
    return json_object_get(json_object_get(json_object_get(json, "groups"), "Main"), "nodes");
}

const nm_plan *compile(json_t *json) {
    NM_AUTO const nm_graph *graph = nm_read_graph(test_ctx, &(size_t){0}, json, NULL, NULL);
    json_decref(json);
    return graph ? nm_compile(test_ctx, graph) : NULL;
}

const nm_result *run(nm_ctx *ctx, const nm_plan *plan) {
    ASSERT_OK(plan);
    return nm_run(ctx, plan, &(nm_run_options){.frame = 1, .fps = 24});
}

void assert_refused(json_t *json, nm_code code, const char *node, const char *detail) {
    NM_AUTO const nm_plan *plan = compile(json);
    nm_error error;
    nm_ctx_recover(test_ctx, &error);
    ck_assert_ptr_null(plan);
    ck_assert_str_eq(nm_code_name(error.code), nm_code_name(code));
    ck_assert_msg(!node || strcmp(error.node, node) == 0, "blames '%s'", error.node);
    ck_assert_msg(strstr(error.detail, detail), "says: %s", error.detail);
}
