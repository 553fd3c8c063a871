// A group's inputs and outputs: the tree's own, then an input for each external, a data-block that it only names.
#include "core/base/limits.h"
#include "proto/clipper/translation.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

bool nm_clip_becomes_input(nm_type type) {
    return type == NM_OBJECT || type == NM_COLLECTION || type == NM_IMAGE || type == NM_FONT || type == NM_SOUND;
}

// Whoever exports may leave an external without a name: then it is "".
static const char *external_name(const nm_clip *clip, const json_t *pointer) {
    char id[24];
    (void)snprintf(id, sizeof id, "%" JSON_INTEGER_FORMAT, nm_clip_whole(pointer));
    const json_t *external = nm_clip_is_whole(pointer) ? json_object_get(clip->externals, id) : NULL;
    NM_TRY(external || nm_fail(clip->ctx, NM_INVALID_DOCUMENT,
                               "This is not as Tree Clipper writes it: a data-block is not listed in 'external'."));
    return json_is_string(json_object_get(external, "description")) ? nm_clip_text(clip->ctx, external, "description")
                                                                    : "";
}

// An object's or a collection's name means nothing without a scene. The others' show up in warnings.
static bool keeps_name(const nm_clip_tree *tree, nm_type type) {
    return tree->is_main && type != NM_OBJECT && type != NM_COLLECTION;
}

// Borrowed. `key` tells the external from others.
static json_t *input_for(nm_clip *clip, nm_clip_tree *tree, const char *key, nm_type type, const char *name) {
    nm_ctx *ctx = clip->ctx;
    const json_t *known = json_object_get(tree->externals, key);
    if (known)
        return json_array_get(known, 0);
    const char *type_name = nm_types[type].name;
    const char *input = nm_clip_unique(clip, tree->input_names, name[0] ? name : type_name);
    NM_TRY(input);
    json_t *entry = json_pack("{ss ss ss++ ss*}", "name", input, "type", type_name, "description", "The ", type_name,
                              " that the node tree names but does not hold.", "default",
                              name[0] && keeps_name(tree, type) ? name : NULL);
    NM_TRY(nm_clip_append(ctx, json_object_get(tree->group, "inputs"), entry) &&
           nm_clip_set(ctx, tree->externals, key, json_pack("[{ss} i s]", "input", input, type, name)));
    return json_array_get(json_object_get(tree->externals, key), 0);
}

json_t *nm_clip_value(nm_clip *clip, nm_clip_tree *tree, nm_type type, const json_t *value) {
    if (!value || json_is_null(value) || (nm_type_is_counted(type) && type != NM_STRING && !nm_clip_is_whole(value)))
        return json_null();
    if (type != NM_MATERIAL && !nm_clip_becomes_input(type))
        return nm_clip_plain(clip->ctx, value);
    const char *name = external_name(clip, value);
    NM_TRY(name);
    if (type == NM_MATERIAL)
        return json_string(name[0] ? name : "Material");
    // An external has an id for each of its uses, so only its name tells that two are the same.
    json_auto_t *key = name[0] ? json_sprintf("%s:%s", nm_types[type].name, name)
                               : json_sprintf("%s#%" JSON_INTEGER_FORMAT, nm_types[type].name, nm_clip_whole(value));
    return key ? json_incref(input_for(clip, tree, json_string_value(key), type, name)) : NULL;
}

bool nm_clip_hand_down(nm_clip *clip, nm_clip_tree *tree, const nm_clip_tree *callee, json_t *inputs) {
    const char *key = NULL;
    const json_t *external = NULL;
    json_object_foreach (callee->externals, key, external) {
        NM_TRY(nm_allows(clip->ctx, NM_LIMIT_CLIPPER_EXTERNALS, ++clip->handed_down) ||
               nm_refuse(clip->ctx, NM_LIMIT_CLIPPER_EXTERNALS,
                         "The calls of groups pass on too many objects, collections and pictures."));
        const char *input = json_string_value(json_object_get(json_array_get(external, 0), "input"));
        json_t *source = input_for(clip, tree, key, (nm_type)json_integer_value(json_array_get(external, 1)),
                                   json_string_value(json_array_get(external, 2)));
        NM_TRY(nm_clip_set(clip->ctx, inputs, input, json_incref(source)));
    }
    return true;
}

static nm_type interface_type(const char *name) {
    static const char prefix[] = "NodeSocket";
    NM_TRY(strncmp(name, prefix, strlen(prefix)) == 0);
    name += strlen(prefix);
    for (nm_type type = 0; type < NM_TYPE_COUNT; type++) {
        if (nm_types[type].name && strcasecmp(name, type == NM_INT_VECTOR ? "IntVector" : nm_types[type].name) == 0)
            return type;
    }
    return NM_NONE;
}

// Blender stores "no bound" as the largest value of the type.
static bool copy_bound(nm_ctx *ctx, json_t *entry, const char *key, nm_type type, const json_t *bound) {
    double unbounded = type == NM_INT || type == NM_INT_VECTOR ? INT32_MAX : 3.4e38;
    return !json_is_number(bound) || fabs(json_number_value(bound)) >= unbounded ||
           nm_clip_set(ctx, entry, key, nm_clip_plain(ctx, bound));
}

// A default that is a data-block is left out of a group that is called: each call states its own, or has cleared it.
static bool copy_default(nm_clip *clip, nm_clip_tree *tree, json_t *entry, nm_type type, const json_t *value) {
    if (!value || json_is_null(value))
        return true;
    if (type != NM_MATERIAL && !nm_clip_becomes_input(type))
        return nm_clip_set(clip->ctx, entry, "default", nm_clip_value(clip, tree, type, value));
    const char *name = external_name(clip, value);
    return name && (!name[0] || !keeps_name(tree, type) || nm_clip_set(clip->ctx, entry, "default", json_string(name)));
}

static bool describe_input(nm_clip *clip, nm_clip_tree *tree, json_t *entry, nm_port *port, const json_t *item,
                           const json_t *panel) {
    nm_ctx *ctx = clip->ctx;
    const char *field = json_string_value(json_object_get(item, "default_input"));
    if (field && strcmp(field, "VALUE") != 0) {
        nm_socket *declared = NM_ARENA_NEW(ctx, clip->arena, nm_socket, 1);
        NM_TRY(port->declared = declared);
        // The document's reader refuses one that is unknown.
        declared->implicit =
            (nm_implicit)NM_MAX(0, nm_option_find((nm_options){nm_implicit_names, NM_IMPLICIT_COUNT}, field));
        return nm_clip_copy_text(ctx, entry, item, "default_input");
    }
    const char *subtype = json_string_value(json_object_get(item, "subtype"));
    json_t *panel_name = json_object_get(panel, "name");
    return copy_default(clip, tree, entry, port->type, json_object_get(item, "default_value")) &&
           copy_bound(ctx, entry, "min", port->type, json_object_get(item, "min_value")) &&
           copy_bound(ctx, entry, "max", port->type, json_object_get(item, "max_value")) &&
           (!subtype || strcmp(subtype, "NONE") == 0 || nm_clip_copy_text(ctx, entry, item, "subtype")) &&
           (!json_string_length(panel_name) || nm_clip_set(ctx, entry, "panel", json_incref(panel_name)));
}

// Links and requests go by name, so a label that is taken is told apart by its panel, else by a number.
static const char *name_socket(nm_clip *clip, json_t *taken, const char *label, const json_t *panel) {
    const char *panel_name = json_string_value(json_object_get(panel, "name"));
    json_auto_t *placed =
        panel_name && json_object_get(taken, label) ? json_sprintf("%s (%s)", label, panel_name) : NULL;
    return nm_clip_unique(clip, taken, placed ? json_string_value(placed) : label[0] ? label : "Socket");
}

static bool add_socket(nm_clip *clip, nm_clip_tree *tree, json_t *output_names, const json_t *item,
                       const json_t *panel) {
    static const nm_socket ordinary = {0};
    nm_ctx *ctx = clip->ctx;
    const char *label = nm_clip_text(ctx, item, "name");
    const char *side = nm_clip_text(ctx, item, "in_out");
    const char *type_name = nm_clip_text(ctx, item, "socket_type");
    NM_TRY(label && side && type_name);
    nm_type type = interface_type(type_name);
    NM_TRY(type || nm_fail(ctx, NM_WRONG_TYPE, "The socket '%s' has the unknown type '%s'.", label, type_name));
    bool is_input = strcmp(side, "INPUT") == 0;
    const char *name = name_socket(clip, is_input ? tree->input_names : output_names, label, panel);
    NM_TRY(name);
    nm_clip_ports *ports = is_input ? &tree->inputs : &tree->outputs;
    nm_port *port = &ports->at[ports->count++];
    *port = (nm_port){&ordinary, name, label, type};
    json_t *entry = json_pack("{ss ss}", "name", name, "type", nm_types[type].name);
    return nm_clip_append(ctx, json_object_get(tree->group, is_input ? "inputs" : "outputs"), entry) &&
           nm_clip_copy_text(ctx, entry, item, "description") &&
           (!is_input || describe_input(clip, tree, entry, port, item, panel));
}

bool nm_clip_interface(nm_clip *clip, nm_clip_tree *tree, const json_t *data) {
    nm_ctx *ctx = clip->ctx;
    const json_t *interface = nm_clip_member(ctx, data, "interface", JSON_OBJECT);
    const json_t *items = nm_clip_items(ctx, nm_clip_member(ctx, interface, "data", JSON_OBJECT), "items_tree");
    NM_TRY(items);
    tree->inputs.at = NM_ARENA_NEW(ctx, clip->arena, nm_port, (int64_t)json_array_size(items));
    tree->outputs.at = NM_ARENA_NEW(ctx, clip->arena, nm_port, (int64_t)json_array_size(items));
    json_auto_t *output_names = json_object();
    NM_TRY(tree->inputs.at && tree->outputs.at);
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = nm_clip_member(ctx, json_array_get(items, i), "data", JSON_OBJECT);
        const char *kind = nm_clip_text(ctx, item, "item_type");
        NM_TRY(kind && nm_poll(ctx));
        const json_t *parent = json_object_get(item, "parent_index");
        const json_t *panel = nm_clip_is_whole(parent) ? json_array_get(items, (size_t)nm_clip_whole(parent)) : NULL;
        NM_TRY(!panel || nm_clip_text(ctx, json_object_get(panel, "data"), "name"));
        NM_TRY(strcmp(kind, "PANEL") == 0 ||
               add_socket(clip, tree, output_names, item, json_object_get(panel, "data")));
    }
    return true;
}
