// Writes the source of each input: its links, followed back through reroutes, or else its value.
#include "core/graph/muting.h"
#include "proto/clipper/translation.h"

#include <stdio.h>
#include <stdlib.h>

enum { NOWHERE = -1, UNRESOLVED = -2, BEING_RESOLVED = -3, KEY_ROOM = 24 };

typedef struct tree_link {
    int from, to; // sockets
    json_int_t order;
    int position;
    bool muted;
} tree_link;

// Where an output's value is made.
typedef struct origin {
    int socket;
    bool silenced; // a link into a reroute on the way is muted, which makes it zero
} origin;

typedef struct linker {
    nm_clip_body *body;
    nm_ctx *ctx;
    const tree_link *links;
    origin *origins; // for each socket
} linker;

// By input, and on a multi-input socket from the top, where the highest number is.
static int compare_links(const void *first, const void *second) {
    const tree_link *a = first, *b = second;
    if (a->to != b->to)
        return a->to - b->to;
    return a->order != b->order ? (a->order < b->order ? 1 : -1) : a->position - b->position;
}

// Its index; NM_CLIP_UNAVAILABLE; or -1 on failure.
static int link_end(const nm_clip_body *body, const json_t *link, const char *key, bool is_input) {
    const json_t *id = nm_clip_member(body->clip->ctx, link, key, JSON_INTEGER);
    int index = id ? nm_map_get(&body->socket_indices, (uint64_t)nm_clip_whole(id)) : -1;
    if (index == NM_CLIP_UNAVAILABLE)
        return index;
    const nm_clip_node *node = index < 0 ? NULL : &body->nodes[body->sockets[index].node];
    if (node && (index < node->first_input + node->input_count) == is_input)
        return index;
    nm_fail(body->clip->ctx, NM_UNKNOWN_SOCKET,
            "A link's '%s' is %" JSON_INTEGER_FORMAT ", which is no %s in its tree.", key, nm_clip_whole(id),
            is_input ? "input" : "output");
    return -1;
}

static const tree_link *read_links(nm_clip_body *body, const json_t *data) {
    nm_ctx *ctx = body->clip->ctx;
    const json_t *items = nm_clip_items(ctx, data, "links");
    NM_AUTO tree_link *links = items ? NM_NEW(ctx, tree_link, (int64_t)json_array_size(items)) : NULL;
    NM_TRY(links);
    int count = 0;
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *link = nm_clip_member(ctx, json_array_get(items, i), "data", JSON_OBJECT);
        int from = link_end(body, link, "from_socket", false);
        int to = link_end(body, link, "to_socket", true);
        NM_TRY(from >= 0 && to >= 0 && nm_poll(ctx));
        if (from != NM_CLIP_UNAVAILABLE && to != NM_CLIP_UNAVAILABLE)
            links[count++] = (tree_link){from, to, nm_clip_whole(json_object_get(link, "multi_input_sort_id")), (int)i,
                                         json_is_true(json_object_get(link, "is_muted"))};
    }
    qsort(links, (size_t)count, sizeof *links, compare_links);
    for (int i = count - 1; i >= 0; i--) {
        body->sockets[links[i].to].first_link = i;
        body->sockets[links[i].to].link_count++;
    }
    return NM_TAKE(links);
}

// The link into the reroute that has this output, or NULL.
static const tree_link *link_into(const linker *link, int output) {
    const nm_clip_socket *input = &link->body->sockets[output - 1];
    return input->link_count ? &link->links[input->first_link] : NULL;
}

static bool follow_reroutes(const linker *link) {
    const nm_clip_body *body = link->body;
    for (int i = 0; i < body->socket_count; i++) {
        const nm_clip_node *node = &body->nodes[body->sockets[i].node];
        bool is_rerouted = node->kind == NM_CLIP_REROUTE && i > node->first_input && link_into(link, i);
        bool is_dead_end = node->kind == NM_CLIP_REROUTE || node->kind == NM_CLIP_IGNORED;
        link->origins[i] = (origin){is_rerouted ? UNRESOLVED : is_dead_end ? NOWHERE : i};
    }
    NM_AUTO int *chain = NM_NEW(link->ctx, int, body->node_count);
    NM_TRY(chain);
    for (int i = 0; i < body->socket_count; i++) {
        int length = 0, at = i;
        for (; link->origins[at].socket == UNRESOLVED; at = link_into(link, at)->from) {
            link->origins[at].socket = BEING_RESOLVED;
            chain[length++] = at;
        }
        if (link->origins[at].socket == BEING_RESOLVED) {
            nm_fail(link->ctx, NM_CYCLE, "This reroute is part of a cycle of links.");
            return nm_clip_blame(body, &body->nodes[body->sockets[at].node]);
        }
        for (origin found = link->origins[at]; length > 0;) {
            found.silenced |= link_into(link, chain[--length])->muted;
            link->origins[chain[length]] = found;
        }
    }
    return true;
}

// Blender ignores a link that is muted, starts nowhere, or has no conversion.
static bool carries(const linker *link, const tree_link *candidate) {
    int from = link->origins[candidate->from].socket;
    NM_TRY(!candidate->muted && from != NOWHERE);
    nm_type source = link->body->sockets[from].type, target = link->body->sockets[candidate->to].type;
    return !source || !target || nm_link_converts(source, target);
}

static json_t *zero(nm_type type) {
    if (type == NM_STRING || type == NM_MENU)
        return json_string("");
    return type >= NM_FLOAT && type <= NM_ROTATION ? json_integer(0) : json_null();
}

// What the document calls a socket of a node that is muted or not mapped.
static const char *stated_key(char key[KEY_ROOM], int position) {
    (void)snprintf(key, KEY_ROOM, "Socket_%d", position);
    return key;
}

static json_t *link_source(const linker *link, const tree_link *from) {
    origin found = link->origins[from->from];
    if (found.silenced)
        return zero(link->body->sockets[from->to].type);
    const nm_clip_socket *socket = &link->body->sockets[found.socket];
    const nm_clip_node *node = &link->body->nodes[socket->node];
    if (node->kind == NM_CLIP_GROUP_INPUT)
        return json_pack("{ss}", "input", socket->port->id);
    char key[KEY_ROOM];
    const char *name = node->kind == NM_CLIP_MAPPED ? socket->port->id : NULL;
    if (node->muted)
        name = stated_key(key, found.socket - node->first_input - node->input_count);
    return json_pack("{ss ss*}", "node", node->name, "socket", name);
}

// The sources of the links that carry a value.
static json_t *linked_sources(const linker *link, const nm_clip_socket *socket) {
    NM_TRY(nm_poll(link->ctx));
    json_auto_t *sources = json_array();
    for (int i = socket->first_link; i < socket->first_link + socket->link_count; i++)
        NM_TRY(!carries(link, &link->links[i]) ||
               nm_clip_append(link->ctx, sources, link_source(link, &link->links[i])));
    return json_incref(sources);
}

static json_t *own_value(const linker *link, const nm_clip_socket *socket, const nm_port *port) {
    if (port->list || port->declared->multi || port->declared->implicit)
        return json_null();
    const json_t *value = json_object_get(socket->data, "default_value");
    if (!value && socket->type == NM_MENU) // no item is selected
        return json_string("");
    if (json_is_null(value) && socket->type == NM_FONT) // left out, it would be the default font
        return json_pack("{sn}", "unlinked");
    return nm_clip_value(link->body->clip, link->body->tree, socket->type, value);
}

static json_t *source_of(const linker *link, const nm_clip_socket *socket) {
    json_auto_t *links = linked_sources(link, socket);
    NM_TRY(links);
    if (json_array_size(links) == 0)
        return own_value(link, socket, socket->port);
    return json_incref(socket->port->declared->multi ? links : json_array_get(links, 0));
}

// Takes the source. One that is null is left out.
static bool set_source(nm_ctx *ctx, json_t *object, const char *key, json_t *source) {
    return json_is_null(source) || nm_clip_set(ctx, object, key, source);
}

static bool write_mapped(const linker *link, const nm_clip_node *node, json_t *inputs) {
    nm_clip_body *body = link->body;
    for (int i = 0; i < node->input_count; i++) {
        const nm_clip_socket *socket = &body->sockets[node->first_input + i];
        NM_TRY(set_source(link->ctx, inputs, socket->port->id, source_of(link, socket)));
    }
    return !node->callee || nm_clip_hand_down(body->clip, body->tree, node->callee, inputs);
}

// Its links show what leads to it.
static bool write_refused(const linker *link, const nm_clip_node *node, json_t *inputs) {
    for (int i = 0; i < node->input_count; i++) {
        char key[KEY_ROOM];
        json_auto_t *links = linked_sources(link, &link->body->sockets[node->first_input + i]);
        NM_TRY(links &&
               (!json_array_size(links) || nm_clip_set(link->ctx, inputs, stated_key(key, i), json_incref(links))));
    }
    return true;
}

// Every link counts here, even one that is muted or starts nowhere. So the document has to state the choice.
static const nm_port *choose_passed(const linker *link, const nm_clip_node *node) {
    static const nm_socket ordinary = {0};
    static const nm_node_type unknown = {0};
    nm_port *ports = NM_NEW(link->ctx, nm_port, node->input_count + node->output_count);
    NM_TRY(ports);
    for (int i = 0; i < node->input_count + node->output_count; i++) {
        const nm_clip_socket *socket = &link->body->sockets[node->first_input + i];
        ports[i] = node->kind == NM_CLIP_MAPPED ? *socket->port : (nm_port){&ordinary, .type = socket->type};
        ports[i].origin.kind = socket->link_count ? NM_FROM_NODE : NM_FROM_DEFAULT;
        ports[i].passes = -1;
    }
    nm_mute_choose_inputs(&(nm_node){.type = node->kind == NM_CLIP_MAPPED && node->type ? node->type : &unknown,
                                     .inputs = ports,
                                     .input_count = node->input_count,
                                     .outputs = ports + node->input_count,
                                     .output_count = node->output_count});
    return ports;
}

// A node with internal links is read without its type, so an implicit field needs a node of its own.
static json_t *add_implicit(const linker *link, nm_implicit field) {
    static const char *const outputs[NM_IMPLICIT_COUNT][2] = {
        [NM_IMPLICIT_INDEX] = {"GeometryNodeInputIndex"},
        [NM_IMPLICIT_ID] = {"GeometryNodeInputID"},
        [NM_IMPLICIT_POSITION] = {"GeometryNodeInputPosition"},
        [NM_IMPLICIT_NORMAL] = {"GeometryNodeInputNormal"},
        [NM_IMPLICIT_HANDLE_LEFT] = {"GeometryNodeInputCurveHandlePositions", "Left"},
        [NM_IMPLICIT_HANDLE_RIGHT] = {"GeometryNodeInputCurveHandlePositions", "Right"},
        [NM_IMPLICIT_SCENE_FRAME] = {"GeometryNodeInputSceneTime", "Frame"},
        [NM_IMPLICIT_SELF_OBJECT] = {"GeometryNodeSelfObject"},
        [NM_IMPLICIT_INSTANCE_TRANSFORM] = {"GeometryNodeInstanceTransform"},
    };
    const char *id = nm_clip_unique(link->body->clip, link->body->node_names, "Implicit");
    NM_TRY(id && nm_clip_set(link->ctx, link->body->entries, id, json_pack("{ss}", "type", outputs[field][0])));
    return json_pack("{ss ss*}", "node", id, "socket", outputs[field][1]);
}

static json_t *passed_source(const linker *link, const nm_clip_socket *socket, const nm_port *port) {
    json_auto_t *links = linked_sources(link, socket);
    NM_TRY(links);
    if (json_array_size(links) > 0)
        return json_incref(json_array_get(links, 0));
    return port->declared->implicit ? add_implicit(link, port->declared->implicit) : own_value(link, socket, port);
}

// It need not be mapped, since the export has its sockets' types.
static bool write_muted(const linker *link, const nm_clip_node *node, json_t *inputs) {
    nm_ctx *ctx = link->ctx;
    json_t *pairs = json_array();
    NM_TRY(nm_clip_set(ctx, node->entry, "internal_links", pairs) &&
           nm_clip_set(ctx, node->entry, "mute", json_true()));
    if (json_is_null(json_object_get(node->data, "node_tree")))
        return true;
    NM_AUTO const nm_port *ports = choose_passed(link, node);
    NM_TRY(ports);
    for (int i = 0; i < node->output_count; i++) {
        const nm_port *output = &ports[node->input_count + i];
        if (output->passes < 0)
            continue;
        const nm_clip_socket *input = &link->body->sockets[node->first_input + output->passes];
        char from[KEY_ROOM], to[KEY_ROOM];
        json_t *pair = json_pack("{ss ss ss ss}", "from_socket", stated_key(from, output->passes), "from_type",
                                 nm_types[input->type].name, "to_socket", stated_key(to, i), "to_type",
                                 nm_types[output->type].name);
        NM_TRY(nm_clip_append(ctx, pairs, pair) &&
               (json_object_get(inputs, from) ||
                set_source(ctx, inputs, from, passed_source(link, input, &ports[output->passes]))));
    }
    return true;
}

static bool write_outputs(const linker *link, const nm_clip_node *node) {
    const json_t *outputs = json_object_get(link->body->tree->group, "outputs");
    for (int i = 0; i < node->input_count; i++) {
        const nm_clip_socket *socket = &link->body->sockets[node->first_input + i];
        NM_TRY(set_source(link->ctx, json_array_get(outputs, (size_t)i), "value", source_of(link, socket)));
    }
    return true;
}

static bool write_sources(const linker *link, const nm_clip_node *node) {
    if (node->kind == NM_CLIP_GROUP_OUTPUT)
        return write_outputs(link, node);
    if (node->kind != NM_CLIP_MAPPED && node->kind != NM_CLIP_UNMAPPED)
        return true;
    json_auto_t *inputs = json_object();
    if (node->muted)
        NM_TRY(write_muted(link, node, inputs));
    else
        NM_TRY((node->kind == NM_CLIP_MAPPED ? write_mapped : write_refused)(link, node, inputs));
    return !json_object_size(inputs) || nm_clip_set(link->ctx, node->entry, "inputs", json_incref(inputs));
}

bool nm_clip_links(nm_clip_body *body, const json_t *data) {
    nm_ctx *ctx = body->clip->ctx;
    NM_AUTO const tree_link *links = read_links(body, data);
    NM_AUTO origin *origins = NM_NEW(ctx, origin, body->socket_count);
    const linker link = {body, ctx, links, origins};
    NM_TRY(links && origins && follow_reroutes(&link));
    for (const nm_clip_node *node = body->nodes; node < body->nodes + body->node_count; node++)
        NM_TRY((nm_poll(ctx) && write_sources(&link, node)) || nm_clip_blame(body, node));
    return true;
}
