// A request: which graph to evaluate, with what inputs, into which format, within what limits.
#pragma once

#include "core/base/limits.h"
#include "proto/formats.h"

// Frames lie within this of zero, as in Blender.
enum { NM_LAST_FRAME = 1048574 };
// Priorities lie within this of zero.
enum { NM_TOP_PRIORITY = 100 };

// The JSON values are borrowed from the document.
typedef struct nm_request {
    const json_t *graph;       // a graph document, Tree Clipper's JSON or text, or the id of a stored one
    const nm_path *graph_path; // where that stands
    const json_t *inputs;      // literals by name, or NULL
    const json_t *text_inputs; // strings by name, from a command line or a URL, which win over `inputs`; or NULL.
                               // Any other value among them is a literal.
    const json_t *gltf;        // or NULL
    double frame;
    double fps;
    nm_format format;
    nm_axes axes; // of the result
    bool cache;
    bool profile;
    int priority; // among jobs; the higher goes first
    struct {
        double seconds, memory_mb, iterations;
    } limits; // zero where it sets none
} nm_request;

// A bare graph document counts as a request that gives nothing else.
NM_CHECKED bool nm_read_request(nm_ctx *ctx, nm_request *request, const json_t *json);

// A command's limits, as far as the request lowers them.
nm_limits nm_request_limits(const nm_request *request, const nm_limits *allowed);

NM_CHECKED bool nm_read_format(nm_ctx *ctx, nm_format *format, const char *name, const nm_path *path);
