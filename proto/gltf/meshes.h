// A geometry's own mesh, curves and points make one glTF mesh. Geometries of equal contents share it.
#pragma once

#include "proto/gltf/document.h"

// Start with {.gltf = gltf}. It keeps the geometries that it has seen alive.
typedef struct nm_gltf_meshes {
    nm_gltf *gltf;
    const nm_geometry **seen;
    nm_map by_address;    // the mesh of each of them
    nm_interner arrays;   // of the components
    nm_interner contents; // numbered as the document's meshes are
} nm_gltf_meshes;

void nm_gltf_meshes_release(nm_gltf_meshes *meshes);
#define NM_AUTO_MESHES __attribute__((cleanup(nm_gltf_meshes_release))) nm_gltf_meshes

// Whether it has anything but instances.
bool nm_gltf_has_mesh(const nm_geometry *geometry);

// Writes the mesh on first use. The geometry has one.
NM_CHECKED int nm_gltf_mesh_of(nm_gltf_meshes *meshes, const nm_geometry *geometry);
