// Makes arrays smaller: quantisation (KHR_mesh_quantization), and compression (EXT_meshopt_compression).
#pragma once

#include "proto/gltf/document.h"

// Rounds an array of finite floats, which the caller alone owns, to multiples of the largest power of two that is at
// most 2^-bits of its extent, or of 1 if `is_absolute`. Equal values stay equal, so no crack opens in a mesh.
NM_CHECKED bool nm_gltf_snap(nm_ctx *ctx, nm_gltf_precision *out, float *values, int count, int components, int bits,
                             bool is_absolute);

// An accessor's array as the buffer holds it.
typedef struct nm_gltf_stored {
    const void *data; // counted
    size_t size;
    size_t stride;      // of an element, once it is decompressed
    int component_type; // glTF's number for it
    bool normalized;
    const char *mode;   // of the compression, or NULL for none
    const char *filter; // or NULL
} nm_gltf_stored;

// It starts with its block, so it is cleaned up like a pointer.
#define NM_AUTO_STORED NM_AUTO nm_gltf_stored

NM_CHECKED bool nm_gltf_store(nm_gltf *gltf, nm_gltf_stored *out, const nm_gltf_accessor *accessor);
