// What the parts of the graph document's reader share. A group is read in three passes: its interface, then its nodes'
// types and ports, which need every interface, then the links, which need every port.
#pragma once

#include "core/graph/ports.h"
#include "proto/reader.h"

// Sockets are found by scanning, so their number is capped to keep reading linear.
enum { NM_MOST_SOCKETS = 4096 };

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
// An optional array of at most NM_MOST_SOCKETS entries.
NM_CHECKED bool nm_document_list(const nm_document *document, const json_t **out, const json_t *object, const char *key,
                                 const nm_path *path);

NM_CHECKED bool nm_read_interface(const nm_document *document, nm_group *group, const json_t *json,
                                  const nm_path *path);
NM_CHECKED bool nm_read_node(const nm_document *document, nm_node *node, const nm_group *group, const json_t *json,
                             const nm_path *path);
NM_CHECKED bool nm_read_links(const nm_document *document, nm_group *group, const json_t *json, const nm_path *path);

// An object that maps each key of `object`, in sorted order, to its position. NULL on failure.
NM_CHECKED json_t *nm_index_keys(nm_ctx *ctx, const json_t *object);
