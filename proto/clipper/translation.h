// What the parts of the translation share. An export wraps each of Blender's structures as {"id", "data"}, and a list
// as one whose data has "items"; pointers are those ids. A tree comes after the trees that it calls.
#pragma once

#include "core/base/map.h"
#include "core/graph/graph.h"
#include "proto/json_path.h"

// An interface's sockets, as ports whose `id` is unique and whose `label` is Blender's.
typedef struct nm_clip_ports {
    nm_port *at;
    int count;
} nm_clip_ports;

// A tree, and the group that it becomes.
typedef struct nm_clip_tree {
    const char *name;
    json_t *group; // borrowed from the document
    nm_clip_ports inputs, outputs;
    json_t *input_names; // those that are taken
    json_t *externals;   // by type and name, those that it has an input for: [source, type, name]
    bool is_main;
} nm_clip_tree;

typedef struct nm_clip {
    nm_ctx *ctx;
    nm_arena *arena;
    const json_t *externals; // the export's, by id
    int minor_version;       // of Blender 5
    nm_clip_tree *trees;
    nm_map tree_indices; // by id, of those that are translated
    int64_t handed_down; // externals, counted for each call that passes one on
} nm_clip;

typedef struct nm_clip_socket {
    const json_t *data; // NULL on a reroute
    const char *label;
    nm_type type; // NM_NONE on a reroute, or if it is unknown
    int node;
    const nm_port *port; // ours, once it is mapped
    int first_link, link_count;
} nm_clip_socket;

typedef enum nm_clip_kind {
    NM_CLIP_IGNORED, // a frame, half of a zone, or a Group Output that is not the active one
    NM_CLIP_GROUP_INPUT,
    NM_CLIP_GROUP_OUTPUT,
    NM_CLIP_REROUTE,
    NM_CLIP_EXTERNAL, // a constant that names one
    NM_CLIP_MAPPED,
    NM_CLIP_UNMAPPED, // refused if it reaches an output, unless it is muted
} nm_clip_kind;

typedef struct nm_clip_node {
    const json_t *data;
    const char *name;
    nm_clip_kind kind;
    const nm_node_type *type;     // or NULL
    json_t *entry;                // borrowed from the group; NULL for kinds that have none
    const nm_clip_tree *callee;   // or NULL
    int first_input, input_count; // among the body's sockets; the outputs follow
    int output_count;
    bool muted;
} nm_clip_node;

// The nodes of a tree. Only their available sockets are listed.
typedef struct nm_clip_body {
    nm_clip *clip;
    nm_clip_tree *tree;
    json_t *entries;    // the group's `nodes`
    json_t *node_names; // those that are taken
    nm_clip_node *nodes;
    int node_count;
    nm_clip_socket *sockets;
    int socket_count;
    nm_map socket_indices; // by id; NM_CLIP_UNAVAILABLE for those that are not listed
} nm_clip_body;

enum { NM_CLIP_UNAVAILABLE = INT32_MAX };

// values.c. What fails here leaves the pointer to its caller.

// Whole numbers are reals in JSON that has one beyond 64 bits, as JavaScript writes a float of 1e20.
bool nm_clip_is_whole(const json_t *json);
// 0 if it is none.
json_int_t nm_clip_whole(const json_t *json);
// The member, which must have this type.
NM_CHECKED const json_t *nm_clip_member(nm_ctx *ctx, const json_t *object, const char *key, json_type type);
// A name or an identifier, and so short.
NM_CHECKED const char *nm_clip_text(nm_ctx *ctx, const json_t *object, const char *key);
// The wrapped entries of a list.
NM_CHECKED const json_t *nm_clip_items(nm_ctx *ctx, const json_t *object, const char *key);
// Both take the value, and fail if it is NULL.
NM_CHECKED bool nm_clip_set(nm_ctx *ctx, json_t *object, const char *key, json_t *value);
NM_CHECKED bool nm_clip_append(nm_ctx *ctx, json_t *array, json_t *value);
// Copies a string, unless it is absent or empty.
NM_CHECKED bool nm_clip_copy_text(nm_ctx *ctx, json_t *to, const json_t *from, const char *key);
// `wanted`, or that with a number, which it adds to the names that are taken.
NM_CHECKED const char *nm_clip_unique(nm_clip *clip, json_t *taken, const char *wanted);
// A value without its wrappers and editor state, and with its floats at their shortest.
NM_CHECKED json_t *nm_clip_plain(nm_ctx *ctx, const json_t *value);

// interface.c

// Data-blocks other than materials, which stand for themselves by name.
bool nm_clip_becomes_input(nm_type type);
NM_CHECKED bool nm_clip_interface(nm_clip *clip, nm_clip_tree *tree, const json_t *data);
// The source for a value of this type: a literal, or the input that stands for an external.
NM_CHECKED json_t *nm_clip_value(nm_clip *clip, nm_clip_tree *tree, nm_type type, const json_t *value);
// Adds to a call's `inputs` the externals that its callee needs.
NM_CHECKED bool nm_clip_hand_down(nm_clip *clip, nm_clip_tree *tree, const nm_clip_tree *callee, json_t *inputs);

// The passes over a body, in order: nodes.c, sockets.c and links.c.
NM_CHECKED bool nm_clip_nodes(nm_clip_body *body, const json_t *data);
NM_CHECKED bool nm_clip_map_sockets(nm_clip_body *body);
NM_CHECKED bool nm_clip_links(nm_clip_body *body, const json_t *data);

// Makes it a node that is refused for this reason if it reaches an output.
NM_CHECKED bool nm_clip_refuse(nm_ctx *ctx, nm_clip_node *node, const char *format, ...) NM_PRINTF(3);

static inline bool nm_clip_blame(const nm_clip_body *body, const nm_clip_node *node) {
    return nm_blame(body->clip->ctx, &(nm_place){body->tree->name, node->name});
}
