// A node type is declared once, as data beside its code. Validation and the catalogue both come from this.
#pragma once

#include "core/base/isa.h"
#include "core/base/text.h"
#include "core/fields/sources.h"

// Names by value. Gaps are allowed, so designated initialisers can follow an enum: NM_OPTIONS([NM_EDGE] = "EDGE").
typedef struct nm_options {
    const char *const *names;
    int count;
} nm_options;

#define NM_OPTIONS(...)                                                                                                \
    { (const char *const[]){__VA_ARGS__}, NM_COUNT_OF(((const char *const[]){__VA_ARGS__})) }

// One of a node's keys in a document, spelled as in Blender's Python API.
typedef struct nm_setting {
    const char *name;
    nm_type type;       // NM_MENU with `options` is an enumeration, whose value is the option's index, in `i`
    nm_options options; // NM_MENU without them is a menu item; NM_INT with them, a set of bits. A role reads NM_OPAQUE.
    nm_data initial;
    bool is_item_list; // if left out, `initial.i` items of `type`, named by `options`; see nm_socket.items
    bool paired;       // on a zone's input node: it is read from the zone's output node
} nm_setting;

typedef struct nm_socket {
    const char *id; // Blender's identifier. Sockets that are never available together may share one.
    nm_type type;
    nm_data initial;       // zero is the identity for rotations and matrices; for a menu, `i` is the option's index
    const char *label;     // where it differs from `id`
    const char *type_from; // instead of `type`: the setting whose value is the type
    // When it is available, if not always. Conditions on settings such as "mode=A|B" or "mode!=A" (a boolean is "true"
    // or "false"); spaces join them with "and", semicolons with "or".
    const char *when;
    nm_options options;       // of a menu input
    const char *options_from; // instead: the item list that names them
    // Stands for one socket for each item of this setting, so it comes last. The identifier is `id` followed by the
    // item's position, and the type is the item's unless the socket has one.
    const char *items;
    nm_implicit implicit; // what an input gives when it is left out
    bool field;           // an input that takes fields. A kernel's inputs all do.
    // A list and nothing else. An input that is left out is an empty one, and a literal is an array.
    bool list;
    bool dynamic; // a single value, a field or a list, as it comes. A kernel's inputs all are.
    // An output that is never a field. A node that makes geometry stays in its loop while any other output is linked,
    // since each iteration must have anonymous attributes of its own.
    bool single;
    bool multi;    // an input that takes any number of links; one to a node
    bool lazy;     // an input that is computed only if `choose` asks for it; these come last
    bool withheld; // an input that the node does not pass on when muted, or an output that then gives zero
} nm_socket;

typedef struct nm_settings {
    const nm_setting *at;
    int count;
} nm_settings;

typedef struct nm_sockets {
    const nm_socket *at;
    int count;
} nm_sockets;

#define NM_LIST(array)                                                                                                 \
    { array, NM_COUNT_OF(array) }

typedef struct nm_call nm_call;

enum { NM_CHOOSE_NONE = -1, NM_CHOOSE_ALL = -2 };

// What the compiler does with a node, where that is more than to call it.
typedef enum nm_role {
    NM_ROLE_CALL,
    NM_ROLE_REROUTE,
    NM_ROLE_GROUP,
    NM_ROLE_GROUP_INPUT,
    NM_ROLE_GROUP_OUTPUT,
    NM_ROLE_SIDE_EFFECT, // runs with its group if nothing links to it
    NM_ROLE_LOOP,
    NM_ROLE_GEOMETRY_LOOP,
    NM_ROLE_LIST_LOOP,
    NM_ROLE_ITERATION,
    NM_ROLE_ELEMENT_GEOMETRY,
    NM_ROLE_AT_ELEMENT,
    NM_ROLE_LOOP_ENTRY,
    NM_ROLE_LOOP_BREAK,
    NM_ROLE_REASSIGN,
    NM_ROLE_BIND_FUNCTION, // called like any node, but its ports are its function's
    NM_ROLE_EVALUATE_FUNCTION,
    NM_ROLE_EVALUATE_CLOSURE,
    NM_ROLE_APPLY_STACK,
    NM_ROLE_CLOSURE_TO_LIST,
    // Last come the nodes of zones: any input node, then each output node.
    NM_ROLE_ZONE_INPUT,
    NM_ROLE_REPEAT,
    NM_ROLE_FOR_EACH,
    NM_ROLE_CLOSURE,
    NM_ROLE_SIMULATION,
} nm_role;

typedef struct nm_node_type {
    const char *name;
    const char *label;
    const char *description; // one sentence
    const char *difference;  // how it is known to differ from Blender's, or NULL
    nm_settings settings;
    nm_sockets inputs;
    nm_sockets outputs;

    // A function of its inputs has a kernel, or picks one by its settings, or only regroups lanes (Combine XYZ).
    nm_kernel *kernel;
    nm_kernel *(*pick_kernel)(const nm_value *settings);
    bool regroups;
    // Any other node runs, as does one that picks no kernel. Outputs that it leaves alone get their type's default.
    bool (*run)(nm_call *call);
    // `run` makes no geometry and reads no scene, so constant inputs are folded when compiling.
    bool foldable;
    bool reads_time; // the scene's frame, which changes as a simulation runs
    // From the inputs that are not lazy, the lazy one that becomes the first output; or NM_CHOOSE_NONE or _ALL.
    int (*choose)(const nm_call *call);
    nm_role role;
    const char *pair; // of a zone's input node, the type of its output node
} nm_node_type;

// Defines and registers a node type: the build finds this marker at the start of a line in core/nodes.
#define NM_NODE(blender_name, ...)                                                                                     \
    extern const nm_node_type NM_FOR_ISA(nm_node_##blender_name);                                                      \
    const nm_node_type NM_FOR_ISA(nm_node_##blender_name) = {.name = #blender_name, __VA_ARGS__}

// Option lists that many nodes share. Their values are nm_domain and nm_type.
#define NM_DOMAIN_OPTIONS                                                                                              \
    { nm_domain_names, NM_DOMAIN_COUNT }
#define NM_FIELD_TYPE_NAMES                                                                                            \
    [NM_FLOAT] = "FLOAT", [NM_INT] = "INT", [NM_BOOL] = "BOOLEAN", [NM_VECTOR] = "FLOAT_VECTOR",                       \
    [NM_COLOR] = "FLOAT_COLOR", [NM_ROTATION] = "QUATERNION", [NM_MATRIX] = "FLOAT4X4"
#define NM_FIELD_TYPE_OPTIONS NM_OPTIONS(NM_FIELD_TYPE_NAMES)
#define NM_SOCKET_TYPE_OPTIONS                                                                                         \
    NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT", [NM_BOOL] = "BOOLEAN", [NM_VECTOR] = "VECTOR",                  \
               [NM_COLOR] = "RGBA", [NM_ROTATION] = "ROTATION", [NM_MATRIX] = "MATRIX", [NM_MENU] = "MENU",            \
               [NM_STRING] = "STRING", [NM_GEOMETRY] = "GEOMETRY", [NM_MATERIAL] = "MATERIAL", [NM_OBJECT] = "OBJECT", \
               [NM_COLLECTION] = "COLLECTION", [NM_IMAGE] = "IMAGE", [NM_FONT] = "FONT", [NM_SOUND] = "SOUND",         \
               [NM_BUNDLE] = "BUNDLE", [NM_CLOSURE] = "CLOSURE")

#define NM_SELECTION_INPUT                                                                                             \
    { "Selection", NM_BOOL, {.i = true}, .field = true }

// What a socket or a setting holds when a document leaves it out. A socket's type is given, since a setting may decide
// it.
nm_value nm_socket_initial(const nm_socket *socket, nm_type type);
nm_value nm_setting_initial(const nm_setting *setting);

// The socket's type under these settings, or NM_NONE if they make it unavailable.
nm_type nm_socket_type(const nm_socket *socket, const nm_node_type *type, const nm_value *settings);

// -1 if there is none.
int nm_setting_find(const nm_node_type *type, const char *name);
int nm_option_find(nm_options options, const char *name);
// Offers every option, and gives the suggestion's text.
const char *nm_option_suggest(nm_suggestion *suggestion, nm_options options);
