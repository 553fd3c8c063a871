// A glTF document while it is being written: its lists as JSON text, and its one buffer.
#pragma once

#include "proto/gltf/options.h"
#include "proto/interner.h"
#include "proto/json_writer.h"

#define NM_GLTF_INSTANCING "EXT_mesh_gpu_instancing"
#define NM_GLTF_EMISSIVE_STRENGTH "KHR_materials_emissive_strength"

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
    nm_gltf_list views, accessors, materials, meshes, nodes;

    nm_interner material_contents; // numbered as the materials are

    bool uses_instancing, uses_emissive_strength;
    atomic_bool zeroed_numbers;                              // some were not finite
    bool found_names[NM_GLTF_ROLE_COUNT][NM_GLTF_MAX_NAMES]; // of the options' selections
} nm_gltf;

void nm_gltf_init(nm_gltf *gltf, nm_ctx *ctx, const nm_gltf_options *options, const nm_graph *graph);
void nm_gltf_release(nm_gltf *gltf);
#define NM_AUTO_GLTF __attribute__((cleanup(nm_gltf_release))) nm_gltf

// Opens the next object of a list, for the caller to fill and close. Returns its index.
int nm_gltf_open(nm_gltf_list *list);

// Fails if a file of at least this size is more than glTF can hold.
NM_CHECKED bool nm_gltf_check_size(nm_ctx *ctx, uint64_t bytes);

typedef enum nm_gltf_target { NM_GLTF_NO_TARGET, NM_GLTF_VERTICES = 34962, NM_GLTF_INDICES = 34963 } nm_gltf_target;

typedef struct nm_gltf_accessor {
    const void *data; // a counted array, which the document keeps
    int count;
    nm_type type; // one that is made of floats; or NM_NONE for indices of `index_size` bytes
    size_t index_size;
    nm_gltf_target target;
    const nm_float3 *bounds; // the least and the greatest, or NULL
} nm_gltf_accessor;

NM_CHECKED int nm_gltf_add_accessor(nm_gltf *gltf, const nm_gltf_accessor *accessor);

// Equal materials are written once. An empty slot has none.
int nm_gltf_add_material(nm_gltf *gltf, const nm_material *material);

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
