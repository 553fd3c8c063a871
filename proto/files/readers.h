// Geometry from people's files. Each reader leaves the file's axes as they are.
#pragma once

#include "core/geometry/resource.h"
#include "proto/files/axes.h"
#include "proto/reader.h"

typedef struct nm_file_source {
    const nm_reader *reader;
    nm_bytes bytes;                 // borrowed
    const char *encoding, *decimal; // or NULL
    // For an Import node, which gives what Blender's does: a file's name, and in CSV the delimiter. Otherwise NULL,
    // and the file becomes one mesh or point cloud that has all of its elements.
    const char *imported_name;
    char delimiter;
} nm_file_source;

typedef const nm_geometry *nm_file_reader(const nm_file_source *source);
NM_CHECKED nm_file_reader nm_read_obj, nm_read_stl, nm_read_ply, nm_read_csv, nm_read_glb;

// The reader that the bytes call for; NULL for JSON and `buffers`, among which is glTF's text form.
nm_file_reader *nm_reader_for(nm_bytes bytes);

// The custom of the file's format; NM_UP_BY_CUSTOM where only parsing would tell.
nm_up nm_up_of_file(nm_bytes bytes);

// Any file that holds geometry, with Z up. `axes` are the file's.
NM_CHECKED const nm_geometry *nm_read_geometry_file(const nm_file_source *source, nm_axes axes);

// The file as text; see nm_decode_data_text.
NM_CHECKED const char *nm_text_of_file(const nm_file_source *source);

bool nm_is_binary_stl(nm_bytes bytes);
// Whether one of the first records titles columns x and y.
NM_CHECKED bool nm_csv_has_positions(nm_ctx *ctx, const char *text);
