// Reads a node's type and settings, and gives it its ports.
#include "core/graph/muting.h"
#include "core/graph/registry.h"
#include "proto/graph/document.h"

#include <strings.h>

static const char *const common_keys[] = {"type",  "inputs",      "mute",     "internal_links",
                                          "label", "description", "location", NULL};

static bool read_type(const nm_document *document, nm_node *node, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(document->ctx, json, JSON_STRING, path));
    const char *name = json_string_value(json);
    node->type = nm_node_type_find(name);
    if (node->type)
        return true;
    nm_suggestion suggestion = {nm_node_short_name(name)};
    for (int i = 0; i < nm_node_type_count(); i++)
        nm_suggestion_offer(&suggestion, nm_node_short_name(nm_node_type_at(i)->name));
    if (suggestion.wrong != name) // answer in the spelling that was used
        suggestion.nearest = nm_node_type_find(suggestion.nearest)->name;
    return nm_fail_at(document->ctx, path, NM_UNKNOWN_NODE, "The node type '%s' is unknown, or not built yet.%s", name,
                      nm_suggestion_text(&suggestion));
}

bool nm_read_option(nm_ctx *ctx, int *out, nm_options options, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(ctx, json, JSON_STRING, path));
    const char *name = json_string_value(json);
    *out = nm_option_find(options, name);
    return *out >= 0 || nm_fail_at(ctx, path, NM_UNKNOWN_MODE, "'%s' has no option '%s'.%s", path->key, name,
                                   nm_option_suggest(&(nm_suggestion){name}, options));
}

bool nm_member_option(nm_ctx *ctx, int *out, nm_options options, const json_t *object, const char *key,
                      const nm_path *path) {
    const json_t *member = json_object_get(object, key);
    return !member || json_is_null(member) || nm_read_option(ctx, out, options, member, NM_KEY(path, key));
}

// Blender spells an item's type as an attribute's under one key, and as a socket's under the other.
static bool read_item(const nm_document *document, nm_item *item, const json_t *json, const nm_path *path) {
    const struct {
        const char *key;
        nm_options options;
    } type_keys[] = {{"data_type", NM_FIELD_TYPE_OPTIONS}, {"socket_type", NM_SOCKET_TYPE_OPTIONS}};
    nm_ctx *ctx = document->ctx;
    NM_TRY(nm_expect(ctx, json, JSON_OBJECT, path) && nm_member_string(ctx, &item->name, json, "name", path));
    NM_TRY(!item->name || (item->name = nm_arena_string(ctx, document->arena, item->name)));
    int type = NM_FLOAT;
    for (int i = 0; i < NM_COUNT_OF(type_keys); i++) {
        const json_t *member = json_object_get(json, type_keys[i].key);
        NM_TRY(!member || nm_read_option(ctx, &type, type_keys[i].options, member, NM_KEY(path, type_keys[i].key)));
    }
    int domain = NM_POINT;
    const char *key = json_object_get(json, "domain") ? "domain" : "attribute_domain";
    const json_t *member = json_object_get(json, key);
    NM_TRY(!member || nm_read_option(ctx, &domain, (nm_options)NM_DOMAIN_OPTIONS, member, NM_KEY(path, key)));
    item->type = (nm_type)type;
    item->domain = (nm_domain)domain;
    return true;
}

static nm_item *read_items(const nm_document *document, nm_value *count, const nm_setting *setting, const json_t *node,
                           const nm_path *path) {
    const char *key = setting->name;
    const json_t *list = NULL;
    NM_TRY(nm_document_list(document, &list, node, key, path));
    if (list)
        count->as.i = (int)json_array_size(list);
    nm_item *items = NM_ARENA_NEW(document->ctx, document->arena, nm_item, count->as.i);
    for (int i = 0; items && i < count->as.i; i++) {
        if (list)
            NM_TRY(read_item(document, &items[i], json_array_get(list, i), NM_INDEX(NM_KEY(path, key), i)));
        else
            items[i] = (nm_item){i < setting->options.count ? setting->options.names[i] : NULL, setting->type};
    }
    return items;
}

static bool read_flags(nm_ctx *ctx, int32_t *out, nm_options options, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(ctx, json, JSON_ARRAY, path));
    *out = 0;
    for (size_t i = 0; i < json_array_size(json); i++) {
        int flag = 0;
        NM_TRY(nm_read_option(ctx, &flag, options, json_array_get(json, i), path));
        *out |= 1 << flag;
    }
    return true;
}

static bool read_setting(const nm_document *document, nm_value *out, const nm_setting *setting, const json_t *json,
                         const nm_path *path) {
    if (!setting->options.count)
        return nm_document_literal(document, out, setting->type, json, path);
    if (setting->type == NM_INT)
        return read_flags(document->ctx, &out->as.i, setting->options, json, path);
    NM_TRY(nm_read_option(document->ctx, &out->as.menu.id, setting->options, json, path));
    out->as.menu.name = setting->options.names[out->as.menu.id];
    return true;
}

// Blender has turned many settings into inputs, so the two are easy to mix up.
static const char *input_named_like(const nm_node_type *type, const char *key) {
    for (const nm_socket *socket = type->inputs.at; socket && socket < type->inputs.at + type->inputs.count; socket++) {
        const char *label = socket->label ? socket->label : socket->id;
        if (strcasecmp(label, key) == 0)
            return label;
    }
    return NULL;
}

static bool check_keys(nm_ctx *ctx, const nm_node_type *type, const json_t *json, const nm_path *path) {
    const char *key = NULL;
    const json_t *member = NULL;
    json_object_foreach ((json_t *)json, key, member) {
        int setting = nm_setting_find(type, key);
        if (setting >= 0 && type->settings.at[setting].paired)
            return nm_fail_at(ctx, NM_KEY(path, key), NM_UNKNOWN_MODE, "'%s' belongs on the zone's output node.", key);
        if (setting >= 0 || nm_names_contain(common_keys, key))
            continue;
        const char *input = input_named_like(type, key);
        if (input)
            return nm_fail_at(ctx, NM_KEY(path, key), NM_UNKNOWN_MODE,
                              "%s has no setting '%s'. Did you mean '%s', under 'inputs'?", type->label, key, input);
        nm_suggestion suggestion = {key};
        for (int i = 0; i < type->settings.count; i++)
            nm_suggestion_offer(&suggestion, type->settings.at[i].name);
        return nm_fail_at(ctx, NM_KEY(path, key), NM_UNKNOWN_MODE, "%s has no setting '%s'.%s", type->label, key,
                          nm_option_suggest(&suggestion, (nm_options){common_keys, NM_COUNT_OF(common_keys)}));
    }
    return true;
}

static bool read_settings(const nm_document *document, nm_node *node, nm_item **items, bool paired, const json_t *json,
                          const nm_path *path) {
    for (int i = 0; i < node->type->settings.count; i++) {
        const nm_setting *setting = &node->type->settings.at[i];
        const json_t *member = json_object_get(json, setting->name);
        if (setting->paired != paired)
            continue;
        if (setting->type == NM_OPAQUE) {
            NM_TRY(nm_read_mapping(document, &node->settings[i], setting, json_is_null(member) ? NULL : member,
                                   NM_KEY(path, setting->name)));
            continue;
        }
        node->settings[i] = nm_setting_initial(setting);
        if (setting->is_item_list)
            NM_TRY(items[i] = read_items(document, &node->settings[i], setting, json, path));
        else if (member && !json_is_null(member))
            NM_TRY(read_setting(document, &node->settings[i], setting, member, NM_KEY(path, setting->name)));
    }
    return true;
}

static bool read_declared(const nm_document *document, nm_node *node, const json_t *nodes, const nm_path *path) {
    const json_t *json = json_object_get(nodes, node->place.node);
    node->settings = NM_ARENA_NEW(document->ctx, document->arena, nm_value, node->type->settings.count);
    NM_AUTO nm_item **items = NM_NEW_ZEROED(document->ctx, nm_item *, node->type->settings.count);
    NM_TRY(node->settings && items && check_keys(document->ctx, node->type, json, path) &&
           read_settings(document, node, items, false, json, path));
    if (node->type->pair) {
        const json_t *pair = nm_paired_output(document, node, nodes, path);
        const char *id = json_string_value(json_object_get(json, "paired_output"));
        NM_TRY(pair && read_settings(document, node, items, true, pair, NM_KEY(path->parent, id)));
    }
    return nm_ports_declare(document->ctx, document->arena, node, items) || nm_blame_path(document->ctx, path);
}

static bool read_typed(const nm_document *document, nm_node *node, const nm_group *group, const json_t *nodes,
                       const nm_path *path) {
    const json_t *json = json_object_get(nodes, node->place.node);
    const char *reason = NULL;
    NM_TRY(nm_member_string(document->ctx, &reason, json, "unsupported", path));
    if (reason)
        return nm_fail_at(document->ctx, path, NM_UNKNOWN_NODE, "%s", reason);
    return read_type(document, node, json_object_get(json, "type"), NM_KEY(path, "type")) &&
           read_declared(document, node, nodes, path) && nm_read_borrowed_ports(document, node, group, json, path);
}

// One end of an internal link. Gives the port, which it adds unless an earlier link has; -1 on failure.
static int read_stated_port(const nm_document *document, nm_port *ports, int *count, const json_t *link,
                            const char *const keys[2], const nm_path *path) {
    static const nm_socket undeclared = {.field = true};
    const json_t *id = json_object_get(link, keys[0]);
    nm_port port = {&undeclared, .passes = -1};
    if (!nm_expect(document->ctx, id, JSON_STRING, NM_KEY(path, keys[0])) ||
        !nm_document_type(document, &port.type, &port.list, json_object_get(link, keys[1]), NM_KEY(path, keys[1])))
        return -1;
    int known = nm_port_find(ports, *count, json_string_value(id));
    if (known >= 0)
        return known;
    port.id = port.label = nm_arena_string(document->ctx, document->arena, json_string_value(id));
    ports[*count] = port;
    return port.id ? (*count)++ : -1;
}

static bool read_internal_links(const nm_document *document, nm_node *node, const json_t *links, const nm_path *path) {
    int count = (int)json_array_size(links);
    node->inputs = NM_ARENA_NEW(document->ctx, document->arena, nm_port, count);
    node->outputs = NM_ARENA_NEW(document->ctx, document->arena, nm_port, count);
    NM_TRY(node->inputs && node->outputs);
    for (int i = 0; i < count; i++) {
        const json_t *link = json_array_get(links, i);
        const nm_path *at = NM_INDEX(path, i);
        NM_TRY(nm_expect_keys(document->ctx, link, NM_NAMES("from_socket", "from_type", "to_socket", "to_type"), at));
        int from = read_stated_port(document, node->inputs, &node->input_count, link,
                                    NM_NAMES("from_socket", "from_type"), at);
        int to =
            read_stated_port(document, node->outputs, &node->output_count, link, NM_NAMES("to_socket", "to_type"), at);
        NM_TRY(from >= 0 && to >= 0);
        node->outputs[to].passes = from;
    }
    return true;
}

bool nm_defer_problem(const nm_document *document, nm_node *node) {
    nm_code code = nm_ctx_error(document->ctx)->code;
    NM_TRY(code == NM_UNKNOWN_NODE || code == NM_UNKNOWN_MODE || code == NM_MISPLACED_NODE);
    nm_error found;
    nm_blame(document->ctx, &node->place);
    nm_ctx_recover(document->ctx, &found); // first, or it would hide a lack of memory
    nm_error *problem = NM_ARENA_NEW(document->ctx, document->arena, nm_error, 1);
    NM_TRY(problem);
    *problem = found;
    *node = (nm_node){.place = node->place, .problem = problem, .pair = -1, .muted = node->muted};
    if (nm_is_muted_unknown(node))
        node->output_count = NM_TYPE_COUNT;
    return true;
}

// As in Blender, a zone cannot be muted. A node that states its internal links has no type, and so is no zone.
static bool can_be_muted(const json_t *json) {
    const char *name = json_string_value(json_object_get(json, "type"));
    const nm_node_type *type = name ? nm_node_type_find(name) : NULL;
    return !type || type->role < NM_ROLE_ZONE_INPUT;
}

bool nm_read_node(const nm_document *document, nm_node *node, const nm_group *group, const json_t *nodes,
                  const nm_path *path) {
    const json_t *json = json_object_get(nodes, node->place.node);
    const json_t *internal_links = NULL;
    node->pair = -1;
    NM_TRY(nm_expect(document->ctx, json, JSON_OBJECT, path) &&
           nm_member_bool(document->ctx, &node->muted, json, "mute", path) &&
           nm_document_list(document, &internal_links, json, "internal_links", path));
    node->muted = node->muted && (internal_links || can_be_muted(json));
    if (node->muted && internal_links)
        return read_internal_links(document, node, internal_links, NM_KEY(path, "internal_links"));
    return read_typed(document, node, group, nodes, path) || nm_defer_problem(document, node);
}
