// A glTF document with its buffers, and the numbers that its accessors hold.
#pragma once

#include "proto/files/readers.h"

#define NM_GLTF_MESHOPT_EXTENSION "EXT_meshopt_compression"

typedef struct nm_gltf_file {
    nm_ctx *ctx;
    const json_t *json;
    size_t size;       // of the whole file
    nm_bytes chunk;    // a GLB's binary one, borrowed
    nm_bytes *buffers; // each decoded on first use
    nm_bytes *views;   // likewise, those that are compressed
    bool *named_first; // for each material, whether it has a name that no earlier one has
} nm_gltf_file;

// An entry of one of the document's lists.
typedef struct nm_gltf_entry {
    const json_t *json;
    int index;
    nm_path list, path; // the second points to the first, so an entry is not copied
} nm_gltf_entry;

// `index` is the member that refers to it, and lies at `path`.
NM_CHECKED bool nm_gltf_find(const nm_gltf_file *file, nm_gltf_entry *out, const char *list, const json_t *index,
                             const nm_path *path);

// Owns `values`.
typedef struct nm_gltf_numbers {
    void *values;
    int count, width;
} nm_gltf_numbers;

// The accessor that an object's member names, as floats, or as the int32_t of indices. An element has `least` to `most`
// numbers.
NM_CHECKED bool nm_gltf_read_floats(nm_gltf_file *file, nm_gltf_numbers *out, const json_t *object, const char *key,
                                    int least, int most, const nm_path *path);
NM_CHECKED bool nm_gltf_read_indices(nm_gltf_file *file, nm_gltf_numbers *out, const json_t *object, const char *key,
                                     const nm_path *path);

// An optional member of just this many numbers; `out` is left alone if it is absent.
NM_CHECKED bool nm_gltf_member_floats(nm_ctx *ctx, float *out, int count, const json_t *object, const char *key,
                                      const nm_path *path);

// A whole mesh, whose normals are still vectors. `weights` are those of its morph targets, or NULL for its own.
NM_CHECKED nm_mesh *nm_gltf_read_mesh(nm_gltf_file *file, const nm_gltf_entry *mesh, const json_t *weights);

bool nm_is_gltf_document(const json_t *json);
// For text that nm_parse_json has just refused. If it is glTF with no worse than what exporters write (a repeated key,
// \u0000, UTF-16, names in a code page), gives it and takes the failure back.
NM_CHECKED json_t *nm_parse_untidy_gltf(nm_ctx *ctx, nm_bytes text);

// The default scene as one mesh.
NM_CHECKED const nm_geometry *nm_read_gltf_document(const nm_file_source *source, const json_t *json, nm_bytes chunk);
