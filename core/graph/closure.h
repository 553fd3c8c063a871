// A function as a value: a group or a closure zone, with bound values. A counted object that never changes once built.
//
// Like a field, it borrows from its graph. Whoever brings a function in from another graph keeps that graph alive for
// as long as the request's inputs, and whoever keeps values past a request keeps those inputs and the plan.
#pragma once

#include "core/graph/graph.h"

typedef struct nm_body nm_body;

typedef struct nm_closure {
    const nm_group *group;
    const nm_body *zone; // NULL for a group, which is compiled when first needed
    nm_place bound_at;   // the node that made it or last bound to it
    const char *pointer; // instead, for a literal: a counted string, its place in the document or the request
    int value_count;
    // One for each of the group's inputs and of its type, or NM_NONE where unbound. Then what a zone has captured.
    nm_value values[];
} nm_closure;

// With nothing bound.
NM_CHECKED nm_closure *nm_closure_new(nm_ctx *ctx, const nm_group *group, int capture_count);
NM_CHECKED nm_closure *nm_closure_copy(nm_ctx *ctx, const nm_closure *closure);

// The position of its input of this name; -1 on failure.
NM_CHECKED int nm_closure_input(nm_ctx *ctx, const nm_closure *closure, const char *name);

// For messages: "'Fountain', bound at /inputs/Emitters/0" or "'Fountain', bound at the node 'bind' in 'Main'".
typedef struct nm_closure_text {
    char text[320];
} nm_closure_text;
nm_closure_text nm_closure_describe(const nm_closure *closure);

// NULL if there is none of this name.
const nm_group *nm_graph_find_group(const nm_graph *graph, const char *name);
// The input or output of this name, or -1.
int nm_parameter_find(const nm_parameter *parameters, int count, const char *name);
