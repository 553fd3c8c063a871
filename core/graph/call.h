// What a node sees while it runs. Sockets and settings go by their index in the node type's declaration.
// Inputs already have their socket's type, and only those declared `field` can be fields.
#pragma once

#include "core/geometry/scene.h"
#include "core/graph/graph.h"

typedef struct nm_scene {
    float frame;
    float fps;
    const nm_object *self;   // never NULL
    const nm_object *camera; // the active one, or NULL
} nm_scene;

struct nm_call {
    nm_ctx *ctx;
    const nm_node *node;
    const nm_scene *scene;
    // A multi-input socket's links are the inputs from `first_link` on.
    int first_link;
    int link_count;

    nm_value *const *inputs;
    const bool *last_use; // for each input: nobody reads it after this call, so it may be moved
    nm_value *outputs;
    const int32_t *readers; // for each output
};

// An enumeration, integer or boolean setting.
static inline int nm_setting_int(const nm_call *call, int setting) {
    return call->node->settings[setting].as.i;
}

// Borrowed, like everything that nm_in_* returns.
static inline const nm_value *nm_in(const nm_call *call, int socket) {
    return call->inputs[socket];
}

static inline float nm_in_float(const nm_call *call, int socket) {
    return nm_in(call, socket)->as.f;
}

static inline int32_t nm_in_int(const nm_call *call, int socket) {
    return nm_in(call, socket)->as.i;
}

static inline bool nm_in_bool(const nm_call *call, int socket) {
    return nm_in(call, socket)->as.i != 0;
}

static inline nm_float3 nm_in_vector(const nm_call *call, int socket) {
    return nm_in(call, socket)->as.vector;
}

// A material, an object or a collection; NULL for none.
static inline const void *nm_in_block(const nm_call *call, int socket) {
    return nm_in(call, socket)->as.block;
}

// Never NULL. Only a geometry that nm_take_geometry returns may be retained or changed.
const char *nm_in_string(const nm_call *call, int socket);
const nm_geometry *nm_in_geometry(const nm_call *call, int socket);
// The index among the socket's options, or -1 for an item that it does not have.
int nm_in_menu(const nm_call *call, int socket);

// Move the input out if this is its last use, so that geometry is changed in place; the socket is then empty.
nm_value nm_take_input(nm_call *call, int socket);
// A geometry that the caller alone owns. NULL only on failure.
NM_CHECKED nm_geometry *nm_take_geometry(nm_call *call, int socket);

// Whether anything reads this output.
static inline bool nm_wanted(const nm_call *call, int socket) {
    return call->readers[socket] > 0;
}

// These take what they are given, and return true so that a node can end with them.
static inline bool nm_out(nm_call *call, int socket, nm_value value) {
    call->outputs[socket] = value;
    return true;
}

// False if given NULL, so that what makes the geometry or its one component can be passed straight in.
bool nm_out_geometry(nm_call *call, int socket, nm_geometry *geometry);
bool nm_out_component(nm_call *call, int socket, nm_component *component);

// Makes the output a field that reads a new anonymous attribute, and returns the name (borrowed) to store it under.
// NULL if the output is not wanted. Call it once for each output.
const nm_name *nm_out_attribute(nm_call *call, int socket);

// Shows a message on the node, as Blender would. The evaluation goes on. Returns true.
NM_COLD bool nm_warn(nm_call *call, nm_severity severity, const char *format, ...) NM_PRINTF(3);
