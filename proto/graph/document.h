// What the parts of the graph document's reader share. The groups are read in passes: their interfaces; then contracts,
// which add inputs; then the defaults that name functions, which need every input; then their nodes' types and ports;
// then the links, which need every port.
#pragma once

#include "core/graph/ports.h"
#include "proto/reader.h"

typedef struct nm_document {
    nm_reader reader;
    nm_ctx *ctx;
    nm_graph *graph;
    nm_arena *arena;
    const json_t *group_indices; // by name
} nm_document;

// A literal that lives as long as the graph.
NM_CHECKED bool nm_document_literal(const nm_document *document, nm_value *out, nm_type type, const json_t *json,
                                    const nm_path *path);
NM_CHECKED bool nm_document_list_literal(const nm_document *document, nm_value *out, nm_type type, const json_t *json,
                                         const nm_path *path);
// A type as documents spell it, such as "vector" or "int[]".
NM_CHECKED bool nm_document_type(const nm_document *document, nm_type *out, bool *is_list, const json_t *json,
                                 const nm_path *path);
NM_CHECKED bool nm_document_group(const nm_document *document, int *index, const json_t *name, const nm_path *path);
NM_CHECKED bool nm_read_option(nm_ctx *ctx, int *out, nm_options options, const json_t *json, const nm_path *path);
// An optional member: *out is left alone if it is absent or null.
NM_CHECKED bool nm_member_option(nm_ctx *ctx, int *out, nm_options options, const json_t *object, const char *key,
                                 const nm_path *path);
// A colour ramp or a curve mapping; `json` NULL gives a fresh node's. Leaves any other opaque setting to its role.
NM_CHECKED bool nm_read_mapping(const nm_document *document, nm_value *out, const nm_setting *setting,
                                const json_t *json, const nm_path *path);
// An optional array with no more entries than a group may have sockets.
NM_CHECKED bool nm_document_list(const nm_document *document, const json_t **out, const json_t *object, const char *key,
                                 const nm_path *path);

NM_CHECKED bool nm_read_interface(const nm_document *document, nm_group *group, const json_t *json,
                                  const nm_path *path);
// `nodes` holds all of the group's, and `path` leads to this one.
NM_CHECKED bool nm_read_node(const nm_document *document, nm_node *node, const nm_group *group, const json_t *nodes,
                             const nm_path *path);
NM_CHECKED bool nm_read_links(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path);

// Keeps the context's error as the node's problem, if it is of a kind that real files are full of.
NM_CHECKED bool nm_defer_problem(const nm_document *document, nm_node *node);

// Completes the ports of a node in `group` whose role gives it those of a group or a function.
NM_CHECKED bool nm_read_borrowed_ports(const nm_document *document, nm_node *node, const nm_group *group,
                                       const json_t *json, const nm_path *path);
// Gives the node the sockets of the function that it is or calls, as its `group`.
NM_CHECKED bool nm_sign_with_ports(const nm_document *document, nm_node *node, const nm_port *inputs, int input_count,
                                   const nm_port *outputs, int output_count);

// The entry in `nodes` for the output node of the zone that this node begins.
NM_CHECKED const json_t *nm_paired_output(const nm_document *document, const nm_node *node, const json_t *nodes,
                                          const nm_path *path);
// Once all of the group's nodes are read. `path` leads to `nodes`.
NM_CHECKED bool nm_pair_zones(const nm_document *document, nm_group *group, const json_t *nodes, const nm_path *path);

// The passes for contracts, in order. Templates are completed first, since other groups copy their inputs.
typedef bool nm_group_pass(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path);
NM_CHECKED nm_group_pass nm_read_contracts, nm_complete_template, nm_complete_implementation, nm_read_function_defaults,
    nm_inherit_function_defaults;

// Bind Function's ports. Those for a function that is not known yet have no type, and a literal on one is read as a
// list of every value that it could mean.
NM_CHECKED bool nm_read_bindings(const nm_document *document, nm_node *node, const json_t *json, const nm_path *path);
bool nm_is_untyped_binding(const nm_port *port);
NM_CHECKED bool nm_read_untyped_literal(const nm_document *document, nm_value *out, const json_t *json,
                                        const nm_path *path);

// An object that maps each key of `object`, in sorted order, to its position. NULL on failure.
NM_CHECKED json_t *nm_index_keys(nm_ctx *ctx, const json_t *object);
