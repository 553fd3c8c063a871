// A glTF document while it is being written: its lists as JSON text, and its one buffer.
#pragma once

#include "proto/gltf/options.h"
#include "proto/interner.h"
#include "proto/json_writer.h"

typedef enum nm_gltf_extension {
    NM_GLTF_INSTANCING,
    NM_GLTF_MESHOPT,
    NM_GLTF_QUANTIZATION,
    NM_GLTF_EMISSIVE_STRENGTH, // the first that a loader may skip
    NM_GLTF_EXTENSION_COUNT,
} nm_gltf_extension;

extern const char *const nm_gltf_extension_names[NM_GLTF_EXTENSION_COUNT];

// An index that is absent. Functions that give an index also give this when they fail.
enum { NM_GLTF_NONE = -1 };

typedef struct nm_gltf_list {
    nm_json_writer json;
    int count;
} nm_gltf_list;

typedef struct nm_gltf {
    nm_ctx *ctx;
    const nm_gltf_options *options;
    const nm_graph *graph;

    nm_sink buffer;
    size_t decompressed_size; // of the second buffer, which compressed views lie in and which has no bytes
    nm_gltf_list views, accessors, images, samplers, textures, materials, meshes, nodes;

    nm_interner image_contents, texture_contents, material_contents; // numbered as their lists are

    bool uses[NM_GLTF_EXTENSION_COUNT];
    atomic_bool zeroed_numbers;                               // some were not finite
    bool found_names[NM_GLTF_ROLE_COUNT][NM_MOST_GLTF_NAMES]; // of the options' selections
} nm_gltf;

void nm_gltf_init(nm_gltf *gltf, nm_ctx *ctx, const nm_gltf_options *options, const nm_graph *graph);
void nm_gltf_release(nm_gltf *gltf);
#define NM_AUTO_GLTF __attribute__((cleanup(nm_gltf_release))) nm_gltf

// Opens the next object of a list, for the caller to fill and close. Returns its index.
int nm_gltf_open(nm_gltf_list *list);

// Fails if a file of at least this size is more than glTF can hold.
NM_CHECKED bool nm_gltf_check_size(nm_ctx *ctx, uint64_t bytes);

typedef enum nm_gltf_target { NM_GLTF_NO_TARGET, NM_GLTF_VERTICES = 34962, NM_GLTF_INDICES = 34963 } nm_gltf_target;

// What an array of floats may become in a quantised file.
typedef enum nm_gltf_form {
    NM_GLTF_FLOATS,
    NM_GLTF_STEPS,
    NM_GLTF_DIRECTIONS,
    NM_GLTF_FRACTIONS,
    NM_GLTF_ROTATIONS
} nm_gltf_form;

typedef struct nm_gltf_precision {
    nm_gltf_form form;
    int exponent; // of steps: every value is a multiple of this power of two
} nm_gltf_precision;

typedef struct nm_gltf_accessor {
    const void *data; // a counted array, which the document keeps
    int count;
    nm_type type; // one that is made of floats; or NM_NONE for indices of `index_size` bytes
    size_t index_size;
    nm_gltf_target target;
    const nm_float3 *bounds; // the least and the greatest, or NULL
    nm_gltf_precision precision;
    bool is_triangles; // of indices
} nm_gltf_accessor;

NM_CHECKED int nm_gltf_add_accessor(nm_gltf *gltf, const nm_gltf_accessor *accessor);

// A view of the first `size` bytes of a counted block, as they are.
int nm_gltf_add_bytes(nm_gltf *gltf, const void *data, size_t size);

// Opens the member `extensions` and that extension's object in it, for the caller to fill and to close twice.
void nm_gltf_open_extension(nm_gltf *gltf, nm_json_writer *json, nm_gltf_extension extension);

// The material as that component shows it: without UVs, it has no textures. Equal materials are written once. An empty
// slot has none.
int nm_gltf_add_material(nm_gltf *gltf, const nm_component *component, const nm_material *material);

// glTF holds only finite numbers. Safe from any thread.
static inline float nm_gltf_finite(nm_gltf *gltf, float value) {
    if (isfinite(value))
        return value;
    atomic_store_explicit(&gltf->zeroed_numbers, true, memory_order_relaxed);
    return 0;
}

// NaN gives 0.
static inline float nm_gltf_clamp(float value, float high) {
    return value > 0 ? NM_MIN(value, high) : 0;
}

static inline nm_float3 nm_y_up(nm_float3 a) {
    return (nm_float3){a.x, a.z, 0 - a.y};
}
