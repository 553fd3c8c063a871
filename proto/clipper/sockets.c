// Finds our port for each socket. An export has no identifiers, and labels repeat, so a node is mapped only if its
// available sockets are exactly those of its version of Blender: the same labels and types in the same order.
#include "proto/clipper/translation.h"
#include "proto/graph/document.h"

#include <string.h>

// The sockets that are new in Blender 5.2, on either side. At their defaults the nodes do as they did in 5.1.
static const struct {
    const char *type;
    const char *socket;
} new_sockets[] = {
    {"FunctionNodeFindInString", "Mode"},
    {"FunctionNodeStringToValue", "Base"},
    {"FunctionNodeValueToString", "Base"},
    {"FunctionNodeValueToString", "Padding"},
    {"GeometryNodeCaptureAttribute", "Selection"},
    {"GeometryNodeSubdivisionSurface", "Quality"},
    {"GeometryNodeBoneInfo", "Exists"},
};

typedef struct side {
    const char *noun;
    nm_clip_socket *sockets;
    int count;
} side;

static side inputs_of(const nm_clip_body *body, const nm_clip_node *node) {
    return (side){"input", &body->sockets[node->first_input], node->input_count};
}

static side outputs_of(const nm_clip_body *body, const nm_clip_node *node) {
    return (side){"output", &body->sockets[node->first_input + node->input_count], node->output_count};
}

static bool is_exported(const nm_clip *clip, const nm_node_type *type, const nm_port *port) {
    for (int i = 0; type && clip->minor_version < 2 && i < NM_COUNT_OF(new_sockets); i++) {
        if (strcmp(type->name, new_sockets[i].type) == 0 && strcmp(port->id, new_sockets[i].socket) == 0)
            return false;
    }
    return nm_port_is_available(port);
}

// Blender shows some sockets under another label than their name, which is then the identifier.
static bool fits(const nm_clip_socket *socket, const nm_port *port) {
    return socket->type == port->type &&
           (strcmp(socket->label, port->label) == 0 || strcmp(socket->label, port->id) == 0);
}

static const char *type_name(nm_type type) {
    return nm_types[type].name ? nm_types[type].name : "unknown";
}

// Fails with NM_UNKNOWN_SOCKET. `type` is NULL if the ports are an interface's.
static bool map_side(const nm_clip *clip, side theirs, const nm_node_type *type, nm_clip_ports ours) {
    int mapped = 0;
    for (const nm_port *port = ours.at; port < ours.at + ours.count; port++) {
        if (!is_exported(clip, type, port))
            continue;
        NM_TRY(mapped < theirs.count ||
               nm_fail(clip->ctx, NM_UNKNOWN_SOCKET, "it lacks the %s '%s'", theirs.noun, port->label));
        nm_clip_socket *socket = &theirs.sockets[mapped++];
        NM_TRY(fits(socket, port) ||
               nm_fail(clip->ctx, NM_UNKNOWN_SOCKET, "its %s %d is '%s' (%s), where '%s' (%s) belongs", theirs.noun,
                       mapped, socket->label, type_name(socket->type), port->label, type_name(port->type)));
        socket->port = port;
    }
    return mapped == theirs.count || nm_fail(clip->ctx, NM_UNKNOWN_SOCKET, "its %s '%s' is one too many", theirs.noun,
                                             theirs.sockets[mapped].label);
}

// Turns the error of map_side into the node's refusal, or the whole export's for a node that has no entry.
static bool refuse_unmapped(const nm_clip *clip, nm_clip_node *node, const char *title, const char *reference) {
    NM_TRY(nm_ctx_error(clip->ctx)->code == NM_UNKNOWN_SOCKET);
    nm_error mismatch;
    nm_ctx_recover(clip->ctx, &mismatch);
    static const char format[] = "The sockets of this %s node are not those of %s, so they cannot be mapped: %s.";
    return node->entry ? nm_clip_refuse(clip->ctx, node, format, title, reference, mismatch.detail)
                       : nm_fail(clip->ctx, NM_UNKNOWN_SOCKET, format, title, reference, mismatch.detail);
}

static bool map_to_interface(const nm_clip_body *body, nm_clip_node *node, const char *title, nm_clip_ports inputs,
                             nm_clip_ports outputs) {
    return (map_side(body->clip, inputs_of(body, node), NULL, inputs) &&
            map_side(body->clip, outputs_of(body, node), NULL, outputs)) ||
           refuse_unmapped(body->clip, node, title, "its group's interface");
}

// The document's own reader says which ports the entry's settings give, or that the node is one to be refused.
static bool map_declared(const nm_clip_body *body, nm_clip_node *node) {
    const nm_clip *clip = body->clip;
    const nm_document document = {{clip->ctx}, clip->ctx, NULL, clip->arena};
    nm_node ours = {.place = {body->tree->name, node->name}};
    NM_TRY(
        nm_read_node(&document, &ours, &(nm_group){.name = body->tree->name}, body->entries, NM_KEY(NULL, node->name)));
    if (ours.problem) {
        node->kind = NM_CLIP_UNMAPPED;
        return true;
    }
    return (map_side(clip, inputs_of(body, node), ours.type, (nm_clip_ports){ours.inputs, ours.input_count}) &&
            map_side(clip, outputs_of(body, node), ours.type, (nm_clip_ports){ours.outputs, ours.output_count})) ||
           refuse_unmapped(clip, node, ours.type->label, clip->minor_version < 2 ? "Blender 5.1" : "Blender 5.2");
}

static bool map_node(const nm_clip_body *body, nm_clip_node *node) {
    const nm_clip_ports none = {body->tree->inputs.at, 0};
    if (node->kind == NM_CLIP_GROUP_INPUT)
        return map_to_interface(body, node, "Group Input", none, body->tree->inputs);
    if (node->kind == NM_CLIP_GROUP_OUTPUT)
        return map_to_interface(body, node, "Group Output", body->tree->outputs, none);
    if (node->callee)
        return map_to_interface(body, node, "Group", node->callee->inputs, node->callee->outputs);
    return node->kind != NM_CLIP_MAPPED || map_declared(body, node);
}

bool nm_clip_map_sockets(nm_clip_body *body) {
    for (nm_clip_node *node = body->nodes; node < body->nodes + body->node_count; node++)
        NM_TRY((nm_poll(body->clip->ctx) && map_node(body, node)) || nm_clip_blame(body, node));
    return true;
}
