// A request: which graph to evaluate, with what inputs, into which format, within what limits.
#pragma once

#include "proto/formats.h"

// Frames lie within this of zero, as in Blender.
enum { NM_LAST_FRAME = 1048574 };
// Priorities lie within this of zero.
enum { NM_TOP_PRIORITY = 100 };

// The most iterations of one loop that a command allows, as it would be typed.
#define NM_DEFAULT_ITERATIONS "100000000"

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
    int priority;        // among jobs; the higher goes first
    double seconds;      // zero where the request sets no limit
    size_t memory_bytes; // likewise
    int iterations;      // likewise
} nm_request;

// A bare graph document counts as a request that gives nothing else.
NM_CHECKED bool nm_read_request(nm_ctx *ctx, nm_request *request, const json_t *json);

// The lower of the request's limit and a command's, which is zero if it has none.
int nm_request_iterations(const nm_request *request, int most);

NM_CHECKED bool nm_read_format(nm_ctx *ctx, nm_format *format, const char *name, const nm_path *path);
