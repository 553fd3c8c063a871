// The scene: a root node for each geometry, and its instances below that.
#pragma once

#include "proto/gltf/meshes.h"
#include "proto/gltf/pose.h"

// Indices of nodes. Zeroed, it is empty.
typedef struct nm_gltf_children {
    int32_t *nodes;
    int count;
} nm_gltf_children;

// It starts with its block, so it is cleaned up like a pointer.
#define NM_AUTO_CHILDREN NM_AUTO nm_gltf_children

// Adds a node to `roots` unless the geometry has nothing to draw.
NM_CHECKED bool nm_gltf_add_root(nm_gltf_meshes *meshes, nm_gltf_children *roots, const char *name,
                                 const nm_geometry *geometry);

typedef struct nm_gltf_node {
    const char *name; // or NULL
    int mesh;
    nm_gltf_children children; // borrowed
} nm_gltf_node;

// Adds the node to `siblings` and leaves its object open, for the caller to add to and close.
NM_CHECKED bool nm_gltf_open_node(nm_gltf *gltf, nm_gltf_children *siblings, const nm_gltf_node *node, nm_pose pose);

// One instance as a plain node, with its attributes as extras.
NM_CHECKED bool nm_gltf_add_instance(nm_gltf *gltf, nm_gltf_children *siblings, const nm_gltf_node *node,
                                     const nm_instances *instances, int index);

// Instances of one level, as a node with EXT_mesh_gpu_instancing for each mesh.
NM_CHECKED bool nm_gltf_add_batches(nm_gltf_meshes *meshes, nm_gltf_children *siblings, const nm_instances *instances);
