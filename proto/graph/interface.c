// Reads a group's inputs and outputs.
#include "core/graph/menus.h"
#include "proto/graph/document.h"

#include <string.h>

static bool read_text(const nm_document *document, const char **out, const json_t *object, const char *key,
                      const nm_path *path) {
    const char *text = NULL;
    NM_TRY(nm_member_string(document->ctx, &text, object, key, path));
    return !text || (*out = nm_arena_string(document->ctx, document->arena, text));
}

static bool read_implicit(const nm_document *document, nm_socket *socket, const json_t *json, const nm_path *path) {
    static const nm_type types[NM_IMPLICIT_COUNT] = {
        [NM_IMPLICIT_INDEX] = NM_INT,
        [NM_IMPLICIT_ID] = NM_INT,
        [NM_IMPLICIT_POSITION] = NM_VECTOR,
        [NM_IMPLICIT_NORMAL] = NM_VECTOR,
        [NM_IMPLICIT_HANDLE_LEFT] = NM_VECTOR,
        [NM_IMPLICIT_HANDLE_RIGHT] = NM_VECTOR,
        [NM_IMPLICIT_SCENE_FRAME] = NM_FLOAT,
        [NM_IMPLICIT_SELF_OBJECT] = NM_OBJECT,
        [NM_IMPLICIT_INSTANCE_TRANSFORM] = NM_MATRIX,
    };
    const nm_options options = {nm_implicit_names, NM_IMPLICIT_COUNT};
    const char *name = nm_implicit_names[NM_IMPLICIT_NONE];
    NM_TRY(nm_member_string(document->ctx, &name, json, "default_input", path));
    int found = nm_option_find(options, name);
    if (found < 0)
        return nm_fail_at(document->ctx, NM_KEY(path, "default_input"), NM_UNKNOWN_MODE,
                          "Unknown default input '%s'.%s", name, nm_option_suggest(&(nm_suggestion){name}, options));
    socket->implicit = (nm_implicit)found;
    return found == NM_IMPLICIT_NONE || (nm_link_converts(types[found], socket->type) && !socket->list) ||
           nm_fail_at(document->ctx, NM_KEY(path, "default_input"), NM_WRONG_TYPE, "%s does not fit the type %s%s.",
                      name, nm_types[socket->type].name, socket->list ? "[]" : "");
}

static bool read_default(const nm_document *document, nm_parameter *parameter, const json_t *json,
                         const nm_path *path) {
    const nm_socket *socket = &parameter->socket;
    parameter->initial =
        socket->type == NM_MENU && !socket->list ? nm_menu_unset() : nm_socket_initial(socket, socket->type);
    // A function is left to nm_read_function_defaults.
    if (!json || json_is_null(json) || socket->type == NM_CLOSURE)
        return true;
    return (socket->list ? nm_document_list_literal : nm_document_literal)(document, &parameter->initial, socket->type,
                                                                           json, path);
}

// Values never alias, so `copy` has nothing left to ask for.
static bool read_loop_roles(nm_ctx *ctx, nm_parameter *parameter, const json_t *json, const nm_path *path) {
    const json_t *domain_name = json_object_get(json, "domain");
    int domain = NM_POINT;
    bool exposed = true;
    bool copy = false;
    NM_TRY(nm_member_bool(ctx, &parameter->iterator, json, "iterator", path) &&
           nm_member_bool(ctx, &parameter->returned, json, "output", path) &&
           nm_member_bool(ctx, &exposed, json, "exposed", path) && nm_member_bool(ctx, &copy, json, "copy", path) &&
           nm_member_bool(ctx, &parameter->many, json, "many", path) &&
           (!domain_name ||
            nm_read_option(ctx, &domain, (nm_options)NM_DOMAIN_OPTIONS, domain_name, NM_KEY(path, "domain"))));
    parameter->domain = (nm_domain)domain;
    parameter->hidden = !exposed;
    if (parameter->iterator && parameter->socket.list)
        return nm_fail_at(ctx, NM_KEY(path, "type"), NM_WRONG_TYPE, "An iterator is declared by its members' type, %s.",
                          nm_types[parameter->socket.type].name);
    return exposed || !parameter->iterator ||
           nm_fail_at(ctx, NM_KEY(path, "exposed"), NM_INVALID_DOCUMENT, "An iterator cannot be hidden.");
}

static bool read_parameter(const nm_document *document, nm_parameter *parameter, const json_t *json,
                           const nm_path *path) {
    nm_ctx *ctx = document->ctx;
    nm_socket *socket = &parameter->socket;
    bool single = false;
    parameter->min = -INFINITY;
    parameter->max = INFINITY;
    NM_TRY(
        nm_expect_keys(ctx, json,
                       NM_NAMES("name", "type", "identifier", "default", "default_input", "min", "max", "single",
                                "subtype", "description", "panel", "value", "contract", "optional", "domain",
                                "iterator", "output", "exposed", "copy", "condition", "many"),
                       path) &&
        nm_expect(ctx, json_object_get(json, "name"), JSON_STRING, NM_KEY(path, "name")) &&
        read_text(document, &parameter->name, json, "name", path) &&
        nm_document_type(document, &socket->type, &socket->list, json_object_get(json, "type"), NM_KEY(path, "type")));
    socket->id = parameter->name;
    NM_TRY(read_text(document, &socket->id, json, "identifier", path) &&
           read_text(document, &parameter->subtype, json, "subtype", path) &&
           read_text(document, &parameter->description, json, "description", path) &&
           read_text(document, &parameter->panel, json, "panel", path) &&
           nm_member_number(ctx, &parameter->min, json, "min", path) &&
           nm_member_number(ctx, &parameter->max, json, "max", path) &&
           nm_member_bool(ctx, &single, json, "single", path) && read_implicit(document, socket, json, path));
    socket->field = !single && !socket->list;
    return read_loop_roles(ctx, parameter, json, path) &&
           read_default(document, parameter, json_object_get(json, "default"), NM_KEY(path, "default"));
}

static nm_parameter *read_parameters(const nm_document *document, int *count, const json_t *group, const char *key,
                                     const nm_path *path) {
    const json_t *list = NULL;
    NM_TRY(nm_document_list(document, &list, group, key, path));
    *count = (int)json_array_size(list);
    nm_parameter *parameters = NM_ARENA_NEW(document->ctx, document->arena, nm_parameter, *count);
    for (int i = 0; parameters && i < *count; i++)
        NM_TRY(read_parameter(document, &parameters[i], json_array_get(list, i), NM_INDEX(NM_KEY(path, key), i)));
    return parameters;
}

// Refuses the keys that belong on the other side.
static bool refuse_keys(nm_ctx *ctx, const json_t *group, const char *side, const char *const *keys,
                        const nm_path *path) {
    const json_t *entries = json_object_get(group, side);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        for (const char *const *key = keys; *key; key++) {
            if (json_object_get(json_array_get(entries, i), *key))
                return nm_fail_at(ctx, NM_KEY(NM_INDEX(NM_KEY(path, side), i), *key), NM_INVALID_DOCUMENT,
                                  "An %.*s has no '%s'.%s", (int)strlen(side) - 1, side, *key,
                                  strcmp(*key, "value") == 0 ? " Did you mean 'default'?" : "");
        }
    }
    return true;
}

bool nm_read_interface(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect_keys(document->ctx, json,
                          NM_NAMES("description", "inputs", "nodes", "outputs", "implements", "template"), path) &&
           nm_member_bool(document->ctx, &group->is_template, json, "template", path) &&
           read_text(document, &group->description, json, "description", path));
    group->inputs = read_parameters(document, &group->input_count, json, "inputs", path);
    group->outputs = read_parameters(document, &group->output_count, json, "outputs", path);
    NM_TRY(group->inputs && group->outputs);
    return refuse_keys(document->ctx, json, "inputs", NM_NAMES("value", "condition", "many", "domain"), path) &&
           refuse_keys(document->ctx, json, "outputs", NM_NAMES("iterator", "output", "exposed", "copy"), path);
}
