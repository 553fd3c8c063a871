// Lists a tree's nodes with their sockets, and writes their types and settings.
#include "core/base/limits.h"
#include "core/graph/registry.h"
#include "proto/clipper/translation.h"
#include "proto/graph/document.h"

#include <string.h>

bool nm_clip_refuse(nm_ctx *ctx, nm_clip_node *node, const char *format, ...) {
    char reason[sizeof(((nm_error *)NULL)->detail)];
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(reason, sizeof reason, format, arguments);
    va_end(arguments);
    node->kind = NM_CLIP_UNMAPPED;
    return nm_clip_set(ctx, node->entry, "unsupported", json_string(reason));
}

static nm_type socket_type(const char *name) {
    for (nm_type type = 0; type < NM_TYPE_COUNT; type++) {
        if (nm_types[type].socket_name && strcmp(name, type == NM_FLOAT ? "VALUE" : nm_types[type].socket_name) == 0)
            return type;
    }
    return NM_NONE;
}

// Without a socket, the id is only known.
static bool add_socket(nm_clip_body *body, const json_t *id, const nm_clip_socket *socket) {
    nm_ctx *ctx = body->clip->ctx;
    NM_TRY(id);
    uint64_t key = (uint64_t)nm_clip_whole(id);
    NM_TRY(nm_map_get(&body->socket_indices, key) < 0 ||
           nm_fail(ctx, NM_INVALID_DOCUMENT, "Two sockets have the id %" JSON_INTEGER_FORMAT ".", nm_clip_whole(id)));
    NM_TRY(nm_map_put(ctx, &body->socket_indices, key, socket ? body->socket_count : NM_CLIP_UNAVAILABLE));
    if (socket) {
        NM_TRY(NM_RESERVE(ctx, body->sockets, body->socket_count + 1));
        body->sockets[body->socket_count] = *socket;
        body->sockets[body->socket_count++].node = body->node_count - 1;
    }
    return true;
}

static bool add_sockets(nm_clip_body *body, int *count, const json_t *node, const char *side) {
    nm_ctx *ctx = body->clip->ctx;
    const json_t *items = nm_clip_items(ctx, node, side);
    NM_TRY(items);
    NM_TRY(nm_allows(ctx, NM_LIMIT_SOCKETS, (int64_t)json_array_size(items)) ||
           nm_refuse(ctx, NM_LIMIT_SOCKETS, "The node has %zu %s.", json_array_size(items), side));
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        const json_t *data = nm_clip_member(ctx, item, "data", JSON_OBJECT);
        const char *label = nm_clip_text(ctx, data, "name");
        const char *type = nm_clip_text(ctx, data, "type");
        NM_TRY(label && type);
        bool adds_items = !label[0] && strcmp(type, "CUSTOM") == 0; // the blank one in the editor
        bool is_available = !adds_items && !json_is_false(json_object_get(data, "enabled"));
        NM_TRY(add_socket(body, nm_clip_member(ctx, item, "id", JSON_INTEGER),
                          is_available ? &(nm_clip_socket){data, label, socket_type(type)} : NULL));
        *count += is_available;
    }
    return true;
}

static bool add_reroute(nm_clip_body *body, nm_clip_node *node) {
    nm_ctx *ctx = body->clip->ctx;
    node->kind = NM_CLIP_REROUTE;
    node->input_count = node->output_count = 1;
    return add_socket(body, nm_clip_member(ctx, node->data, "single_input", JSON_INTEGER), &(nm_clip_socket){0}) &&
           add_socket(body, nm_clip_member(ctx, node->data, "single_output", JSON_INTEGER), &(nm_clip_socket){0});
}

static bool write_call(nm_clip *clip, nm_clip_node *node, const json_t *pointer) {
    NM_TRY(nm_clip_set(clip->ctx, node->entry, "type", json_string("GeometryNodeGroup")));
    if (json_is_null(pointer)) { // Blender gives zeros
        node->kind = NM_CLIP_UNMAPPED;
        node->muted = true;
        return true;
    }
    int index = nm_clip_is_whole(pointer) ? nm_map_get(&clip->tree_indices, (uint64_t)nm_clip_whole(pointer)) : -1;
    if (index < 0)
        return nm_clip_refuse(clip->ctx, node, "The export does not hold the group that this node calls before it.");
    node->callee = &clip->trees[index];
    return nm_clip_set(clip->ctx, node->entry, "group", json_string(node->callee->name));
}

// The node gives its setting as its one output, and so just passes an input on.
static bool write_external(nm_clip_body *body, nm_clip_node *node, nm_type type, const json_t *pointer) {
    nm_ctx *ctx = body->clip->ctx;
    if (node->input_count != 0 || node->output_count != 1)
        return nm_clip_refuse(ctx, node, "The %s that this node names cannot become an input.", nm_types[type].name);
    node->kind = NM_CLIP_EXTERNAL;
    return nm_clip_set(ctx, node->entry, "type", json_string("NodeReroute")) &&
           nm_clip_set(ctx, node->entry, "inputs",
                       json_pack("[o]", nm_clip_value(body->clip, body->tree, type, pointer)));
}

// Value keeps its number on its output.
static const json_t *setting_in(const nm_clip_body *body, const nm_clip_node *node, const nm_node_type *type,
                                const char *name) {
    if (strcmp(type->name, "ShaderNodeValue") == 0 && node->output_count == 1)
        return json_object_get(body->sockets[node->first_input + node->input_count].data, "default_value");
    return json_object_get(node->data, name);
}

// What Blender 5.1 lacks is at its default. The export's other keys are the editor's.
static bool write_settings(nm_clip_body *body, nm_clip_node *node, const nm_node_type *type) {
    nm_ctx *ctx = body->clip->ctx;
    for (const nm_setting *setting = type->settings.at; setting && setting < type->settings.at + type->settings.count;
         setting++) {
        const json_t *value = setting_in(body, node, type, setting->name);
        if (setting->paired || !value || json_is_null(value))
            continue;
        if (nm_clip_becomes_input(setting->type))
            return node->muted || write_external(body, node, setting->type, value);
        NM_TRY(nm_clip_set(ctx, node->entry, setting->name,
                           setting->type == NM_MATERIAL ? nm_clip_value(body->clip, body->tree, NM_MATERIAL, value)
                                                        : nm_clip_plain(ctx, value)));
    }
    return true;
}

static bool write_entry(nm_clip_body *body, nm_clip_node *node, const char *type_name) {
    nm_ctx *ctx = body->clip->ctx;
    NM_TRY(!json_object_get(body->node_names, node->name) ||
           nm_fail(ctx, NM_INVALID_DOCUMENT, "Two nodes are named '%s'.", node->name));
    NM_TRY(nm_clip_unique(body->clip, body->node_names, node->name));
    node->kind = NM_CLIP_MAPPED;
    node->entry = json_pack("{ss}", "type", type_name);
    NM_TRY(nm_clip_set(ctx, body->entries, node->name, node->entry) &&
           nm_clip_copy_text(ctx, node->entry, node->data, "label"));
    const nm_node_type *type = node->type = nm_node_type_find(type_name);
    // As in Blender, a zone cannot be muted.
    node->muted = json_is_true(json_object_get(node->data, "mute")) && (!type || type->role < NM_ROLE_ZONE_INPUT);
    const json_t *callee = json_object_get(node->data, "node_tree");
    return callee ? write_call(body->clip, node, callee) : !type || write_settings(body, node, type);
}

// Blender leaves out half of a zone. `paired` has the names of the output nodes that have their input node.
static bool is_unpaired(const nm_clip_node *node, const char *type_name, const json_t *paired) {
    const nm_node_type *type = nm_node_type_find(type_name);
    if (!type || type->role < NM_ROLE_ZONE_INPUT)
        return false;
    return type->role == NM_ROLE_ZONE_INPUT ? json_is_null(json_object_get(node->data, "paired_output"))
                                            : !json_object_get(paired, node->name);
}

static bool add_node(nm_clip_body *body, nm_clip_node *node, const json_t *paired) {
    const char *type_name = nm_clip_text(body->clip->ctx, node->data, "bl_idname");
    NM_TRY(type_name);
    node->first_input = body->socket_count;
    if (strcmp(type_name, "NodeReroute") == 0)
        return add_reroute(body, node);
    NM_TRY(add_sockets(body, &node->input_count, node->data, "inputs") &&
           add_sockets(body, &node->output_count, node->data, "outputs"));
    if (strcmp(type_name, "NodeGroupInput") == 0)
        node->kind = NM_CLIP_GROUP_INPUT;
    else if (strcmp(type_name, "NodeGroupOutput") == 0)
        node->kind = NM_CLIP_GROUP_OUTPUT;
    else if (strcmp(type_name, "NodeFrame") != 0 && !is_unpaired(node, type_name, paired))
        return write_entry(body, node, type_name);
    return true;
}

static bool is_active(const nm_clip_node *node) {
    return json_is_true(json_object_get(node->data, "is_active_output"));
}

static void keep_one_output(nm_clip_body *body) {
    nm_clip_node *kept = NULL;
    for (nm_clip_node *node = body->nodes; node < body->nodes + body->node_count; node++) {
        if (node->kind != NM_CLIP_GROUP_OUTPUT)
            continue;
        node->kind = NM_CLIP_IGNORED;
        if (!kept || (is_active(node) && !is_active(kept)))
            kept = node;
    }
    if (kept)
        kept->kind = NM_CLIP_GROUP_OUTPUT;
}

bool nm_clip_nodes(nm_clip_body *body, const json_t *data) {
    nm_ctx *ctx = body->clip->ctx;
    const json_t *items = nm_clip_items(ctx, data, "nodes");
    NM_TRY(items && (body->nodes = NM_NEW_ZEROED(ctx, nm_clip_node, (int64_t)json_array_size(items))));
    NM_TRY(NM_RESERVE(ctx, body->sockets, 1));
    json_auto_t *paired = json_object();
    for (size_t i = 0; i < json_array_size(items); i++) {
        nm_clip_node *node = &body->nodes[i];
        node->data = nm_clip_member(ctx, json_array_get(items, i), "data", JSON_OBJECT);
        NM_TRY(node->name = nm_clip_text(ctx, node->data, "name"));
        const char *output = json_string_value(json_object_get(node->data, "paired_output"));
        NM_TRY(!output || nm_clip_set(ctx, paired, output, json_true()));
    }
    while ((size_t)body->node_count < json_array_size(items)) {
        nm_clip_node *node = &body->nodes[body->node_count++];
        NM_TRY((nm_poll(ctx) && add_node(body, node, paired)) || nm_clip_blame(body, node));
    }
    keep_one_output(body);
    return true;
}
