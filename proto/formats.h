// Results as bytes, and geometry from bytes.
#pragma once

#include "core/eval/run.h"
#include "proto/files/axes.h"
#include "proto/reader.h"

typedef enum nm_format {
    NM_FORMAT_GLB,
    NM_FORMAT_GLTF,
    NM_FORMAT_JSON,
    NM_FORMAT_BUFFERS,
    NM_FORMAT_OBJ,
    NM_FORMAT_STL,
    NM_FORMAT_PLY,
    NM_FORMAT_COUNT,
} nm_format;

typedef struct nm_format_info {
    const char *name; // also the file extension
    const char *media_type;
    nm_up up; // by custom
    bool is_binary;
} nm_format_info;

extern const nm_format_info nm_formats[NM_FORMAT_COUNT];

// A file as a list of pieces, many of them the geometry's own arrays, to be sent without joining them.
// A counted object that keeps them alive.
typedef struct nm_piece {
    const void *bytes;
    size_t size;
    const void *owner;
} nm_piece;

typedef struct nm_output {
    nm_piece *pieces;
    int piece_count;
    size_t size;
} nm_output;

// A request's "gltf" member, read. A counted object; NULL stands for the defaults.
typedef struct nm_gltf_options nm_gltf_options;
NM_CHECKED const nm_gltf_options *nm_read_gltf_options(nm_ctx *ctx, const json_t *json, const nm_path *path);

// The result with its geometry turned and scaled for writing in this format. It borrows from `result`.
NM_CHECKED const nm_result *nm_result_in_axes(nm_ctx *ctx, const nm_result *result, nm_format format, nm_axes axes);
NM_CHECKED const nm_output *nm_write_result(nm_ctx *ctx, const nm_result *result, nm_format format,
                                            const nm_gltf_options *gltf);

// An uploaded asset: a geometry document, a result that holds one, a mesh file or a table of points. The bytes tell
// which.
NM_CHECKED const nm_geometry *nm_read_geometry_bytes(const nm_reader *reader, const void *bytes, size_t size);

// Parses JSON text, as UTF-8 with or without a byte-order mark. Fails with NM_INVALID_JSON, naming line and column.
// Tree Clipper's clipboard text comes back as a string, since it may stand for a graph.
NM_CHECKED json_t *nm_parse_json(nm_ctx *ctx, const void *bytes, size_t size);
