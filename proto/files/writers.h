// Results as OBJ, STL and PLY. What a format cannot hold is told as a warning in the context.
#pragma once

#include "core/geometry/geometry.h"
#include "proto/sink.h"

// Writes the geometry outputs, whose axes are already the file's.
NM_CHECKED const nm_output *nm_write_mesh_file(nm_ctx *ctx, const nm_result *result, nm_format format);

// The rest is for the writers. Their meshes have finite positions.

typedef struct nm_obj_writer {
    nm_sink *sink;
    bool has_normals;
    int64_t verts, uvs, normals; // so far
    bool has_material;           // a named one is in force
} nm_obj_writer;

NM_CHECKED bool nm_write_obj_object(nm_obj_writer *writer, const char *name, const nm_mesh *mesh);
NM_CHECKED bool nm_write_stl(nm_sink *sink, const nm_mesh *mesh);
NM_CHECKED bool nm_write_ply(nm_sink *sink, const nm_mesh *mesh);

// The active colour, or else the first, as an nm_byte_color for each vertex. *out is NULL if there is none.
NM_CHECKED bool nm_vertex_colors(nm_ctx *ctx, const nm_byte_color **out, const nm_mesh *mesh);
